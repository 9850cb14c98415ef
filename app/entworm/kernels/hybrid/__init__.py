"""Kernels on the hybrid variables: the charged sector in dual variables, the neutral components as fields."""
