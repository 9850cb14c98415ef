# κ_c of the O(3) model in d = 3, where the Binder cumulants of different sizes cross. The published value is 0.693003.
seed: 2026
scans:
  cubes:
    for: {L: [8, 12, 16], K: {from: 0.685, to: 0.7, step: 0.003}}
    kind: fixed
    model: {N: 3, kappa: K}
    space: [L, L]
    nt: L
    stop: {seconds: L/4}
fits:
  crossing:      # Near κ_c, binder is a parabola in (κ - κ_c) L^(1/ν). κ is counted from 0.692, where the curves seem to cross.
    scan: cubes
    observable: binder
    terms: [1, (K - 0.692)*L**1.4, L**1.4, ((K - 0.692)*L**1.4)**2]
    then: {kappa_c: 0.692 - c2/c1}
figures:
  binder: {scan: cubes, x: K, y: binder, by: L}
