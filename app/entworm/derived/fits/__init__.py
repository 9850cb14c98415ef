"""The fits for universal terms: the corners of boxes, and the slab coefficient."""
