"""Fits. All give a `Fit`, and those that are linear in their coefficients share one solver."""
