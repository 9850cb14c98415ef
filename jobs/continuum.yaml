# s₂/T² in the continuum limit, in one core-hour: the critical Ising, O(2), O(3) and O(4) models
# at μ = 0, and O(2) at finite density. analysis/ has the results.
# The lattices are (12 N_t + 1) × 6 N_t, and the slab is half of each. The finest needs most of the time.
seed: 2028
model: {N: 2, kappa: 0.45416476}
scans:
  o2: &slabs
    for: {M: [3, 4, 5, 6, 8, 12]}
    kind: renyi
    nt: M
    space: [12*M + 1, 6*M]
    ell: 6*M
    stop: {seconds: M**2.5/3}
  ising: {<<: *slabs, model: {N: 1, kappa: 0.2216546}, stop: {seconds: M**2.5/2}}
  o3: {<<: *slabs, model: {N: 3, kappa: 0.693003}}
  o4: {<<: *slabs, model: {N: 4, kappa: 0.935856}}
  linear: {<<: *slabs, for: {M: [3, 4, 5, 6, 8]}, model: {kappa: 0.5091503, lambda: 2.1}}

  # x is μ/T. The noise grows with it.
  dense: {<<: *slabs, for: {M: [3, 4, 5, 6, 8], x: [0.5, 1, 2, 3, 4]}, mu: x/M, stop: {seconds: x*M**4/50 + 3}}

  # Both extents doubled, to see the finite size.
  doubled: {<<: *slabs, for: {M: [3, 6], x: [0, 4]}, nt: 3, mu: x/3, stop: {seconds: 12}}

  # The density at T and T/2, for the Maxwell relation.
  plain:
    for: {M: [3, 4, 5, 6], x: [0.5, 1, 2, 3, 4]}
    kind: fixed
    nt: [M, 2*M]
    space: [12*M + 1, 6*M]
    mu: x/M
    stop: {seconds: 2*M/3}
