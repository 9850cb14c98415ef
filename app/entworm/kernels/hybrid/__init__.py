"""The fast path: the charged sector in dual variables, the neutral components as continuous fields."""
