# The entropy's slope dH and the charge density on the paper's lattice, below and above the critical mu of about 0.5.
# About two minutes on two ranks, with the compilation.
seed: 2026
model: {N: 4, kappa: 1.2, lambda: inf, j3: 0.2}
scans:
  quickstart:
    kind: renyi
    space: [36, 12]
    nt: 5
    mu: [0.0, 0.2, 0.3, 0.4, 0.5, 0.6]
    ell: 17
    stop: {seconds: 25}
