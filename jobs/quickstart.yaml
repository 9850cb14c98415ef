# The entropy's slope dH against mu on the paper's lattice, through the onset of the condensate at about 0.5.
# About two minutes on two ranks, with the compilation.
seed: 2026
model: {N: 4, kappa: 1.2, lambda: inf, j3: 0.2}
scans:
  quickstart:
    kind: renyi
    space: [36, 12]
    nt: 5
    ell: 17
    # The steps shrink where the density rises, so that reweighting can join the points into one curve.
    mu: [0.0, 0.1, 0.2, 0.3, 0.38, 0.44, 0.48, 0.505, 0.525, {from: 0.54, to: 0.6, step: 0.015}]
    stop: {seconds: 7}
