"""How far each point has come, how long it must still run, and which of its chains go next."""
