"""What a scan in μ gives between its points, by reweighting or by interpolation."""
