"""The paper's updates, on its dual variables."""
