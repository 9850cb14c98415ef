"""From text to points, and how long each must run."""
