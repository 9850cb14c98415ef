"""Job files, scheduling, signals and checkpoints."""
