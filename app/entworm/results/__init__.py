"""What is known about each point, and the files that hold it."""
