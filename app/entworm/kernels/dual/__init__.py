"""The paper's updates, on its dual variables.

Equations are cited by their labels in the TeX source of arXiv 2607.06286.
"""
