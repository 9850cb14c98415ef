# κ_c and ν of the Ising and O(2) models from ∂ℓH₂ alone, in about a fifth of a core-hour. analysis/ has the results.
# The lattices are (8 N_t + 1) × 4 N_t, and the slab is half of each. Each scan spans the peak of ∂ℓH₂ in κ.
seed: 2029
scans:
  ising: &slabs
    for: {M: [3, 4, 6, 8, 12], x: {from: -3.5, to: 3.5, step: 1}}
    kind: renyi
    model: {N: 1, kappa: 0.222 + 0.032*x/M**1.4}
    nt: M
    space: [8*M + 1, 4*M]
    ell: 4*M
    stop: {seconds: M*M/7}
  o2: {<<: *slabs, model: {N: 2, kappa: 0.453 + 0.1*x/M**1.4}}
