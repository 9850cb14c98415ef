"""The survey of a job's points: their results, looked up by their physics, and the shapes of their regions."""
