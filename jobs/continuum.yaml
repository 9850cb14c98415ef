# s₂/T² in the continuum limit, for the critical Ising, O(2), O(3) and O(4) models at μ = 0, in 1.3 core-hours.
# analysis/ has the results, and continuum-dense.yaml goes on to finite density.
# The lattices are (12 N_t + 1) × 6 N_t, and the slab is half of each. The finest needs most of the time.
seed: 2028
scans:
  o2: &slabs
    for: {M: [3, 4, 5, 6, 8, 12]}
    kind: renyi
    model: {N: 2, kappa: 0.45416476}
    nt: M
    space: [12*M + 1, 6*M]
    ell: 6*M
    stop: {seconds: M**4/28}
  ising: {<<: *slabs, model: {N: 1, kappa: 0.2216546}, stop: {seconds: M**4/24}}
  o3: {<<: *slabs, model: {N: 3, kappa: 0.693003}}
  o4: {<<: *slabs, model: {N: 4, kappa: 0.935856}, stop: {seconds: M**4/36}}
  # This model lacks the slowest correction.
  linear: {<<: *slabs, model: {N: 2, kappa: 0.5091503, lambda: 2.1}}

  # Both extents doubled, to see the finite size.
  doubled: {<<: *slabs, for: {M: [3, 6]}, nt: 3, stop: {seconds: 12}}
