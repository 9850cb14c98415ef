"""The output folder: checkpoints, lock and history."""
