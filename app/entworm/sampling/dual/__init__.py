"""The sampler on the paper's dual variables."""
