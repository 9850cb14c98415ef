# κ_c and ν of the Ising and O(2) models from ∂ℓH₂ alone, in about a quarter of a core-hour. analysis/ has the results.
# The lattices are (8 N_t + 1) × 4 N_t, and the slab is half of each. Each scan spans the peak of ∂ℓH₂ in κ.
seed: 2029
scans:
  ising-3: &n3 {kind: renyi, nt: 3, space: [25, 12], ell: 12, stop: {seconds: 2},
    model: {N: 1, kappa: {from: 0.2, to: 0.249, step: 0.007}}}
  ising-4: &n4 {kind: renyi, nt: 4, space: [33, 16], ell: 16, stop: {seconds: 3},
    model: {N: 1, kappa: {from: 0.205, to: 0.24, step: 0.005}}}
  ising-6: &n6 {kind: renyi, nt: 6, space: [49, 24], ell: 24, stop: {seconds: 6},
    model: {N: 1, kappa: {from: 0.2135, to: 0.231, step: 0.0025}}}
  ising-8: &n8 {kind: renyi, nt: 8, space: [65, 32], ell: 32, stop: {seconds: 10},
    model: {N: 1, kappa: {from: 0.216, to: 0.228, step: 0.002}}}
  ising-12: &n12 {kind: renyi, nt: 12, space: [97, 48], ell: 48, stop: {seconds: 22},
    model: {N: 1, kappa: {from: 0.219, to: 0.225, step: 0.001}}}

  o2-3: {<<: *n3, model: {N: 2, kappa: {from: 0.38, to: 0.52, step: 0.02}}}
  o2-4: {<<: *n4, model: {N: 2, kappa: {from: 0.4, to: 0.505, step: 0.015}}}
  o2-6: {<<: *n6, model: {N: 2, kappa: {from: 0.424, to: 0.48, step: 0.008}}}
  o2-8: {<<: *n8, model: {N: 2, kappa: {from: 0.435, to: 0.471, step: 0.006}}}
  o2-12: {<<: *n12, model: {N: 2, kappa: {from: 0.444, to: 0.462, step: 0.003}}}
