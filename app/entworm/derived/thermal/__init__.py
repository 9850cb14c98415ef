"""How far a finite lattice is from the thermal limit, judged by its masses, its plateau in ℓ and free fields."""
