# κ_c of the O(3) model in d = 3, where the Binder cumulants of different sizes cross. The published value is 0.693003.
seed: 2026
scans:
  cubes:
    for: {L: [8, 12, 16], K: {from: 0.68, to: 0.705, step: 0.005}}
    kind: fixed
    model: {N: 3, kappa: K}
    space: [L, L]
    nt: L
    stop: {seconds: L/4}
fits:
  crossing:      # Near κ_c, binder is a line in (κ - κ_c) L^(1/ν). Here κ is counted from 0.69.
    scan: cubes
    where: {K: [0.685, 0.69, 0.695, 0.7]}
    observable: binder
    terms: [1, (K - 0.69)*L**1.4, L**1.4]
    then: {kappa_c: 0.69 - c2/c1}
figures:
  binder: {scan: cubes, x: K, y: binder, by: L}
