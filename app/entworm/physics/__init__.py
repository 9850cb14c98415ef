"""What is simulated: the model, its weights and the replica lattice."""
