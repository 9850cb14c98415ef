# ∂ℓH₂ from the paper's two boundary updates beside the fast path, for the figure `algorithms`.
# A point of theirs gets 32 core-hours here, and about 800 in the paper. At an equal speed of the two codes,
# its error is then five times the paper's. The whole job takes about 1,500 core-hours.
seed: 2026
model: {N: 4, kappa: 1.2, lambda: inf, j3: 0.2}
scans:
  fast: &slab
    kind: renyi
    space: [36, 12]
    ell: 17
    nt: [5, 6, 7, 10]
    mu: [0.0, 0.2, 0.3, 0.4, 0.5, 0.6]
    stop: {error: 0.003, seconds: 600}
  plaquette: &boundary {<<: *slab, algorithm: plaquette, streams: 8, stop: {seconds: 14400}}
  worm: {<<: *boundary, algorithm: worm}
