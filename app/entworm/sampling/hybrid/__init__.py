"""Samplers on the hybrid representation."""
