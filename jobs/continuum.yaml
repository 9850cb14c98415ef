# s₂/T² in the continuum limit, in one core-hour: the critical Ising, O(2), O(3) and O(4) models
# at μ = 0, and O(2) at finite density. analysis/ has the results.
# The lattices are (12 N_t + 1) × 6 N_t, and the slab is half of each. The finest needs most of the time.
seed: 2028
model: {N: 2, kappa: 0.45416476}
scans:
  o2-3: &n3 {kind: renyi, nt: 3, space: [37, 18], ell: 18, stop: {seconds: 4}}
  o2-4: &n4 {kind: renyi, nt: 4, space: [49, 24], ell: 24, stop: {seconds: 12}}
  o2-5: &n5 {kind: renyi, nt: 5, space: [61, 30], ell: 30, stop: {seconds: 30}}
  o2-6: &n6 {kind: renyi, nt: 6, space: [73, 36], ell: 36, stop: {seconds: 15}}
  o2-8: &n8 {kind: renyi, nt: 8, space: [97, 48], ell: 48, stop: {seconds: 25}}
  o2-12: &n12 {kind: renyi, nt: 12, space: [145, 72], ell: 72, stop: {seconds: 200}}

  ising-3: {<<: *n3, model: &ising {N: 1, kappa: 0.2216546}}
  ising-4: {<<: *n4, model: *ising}
  ising-5: {<<: *n5, model: *ising, stop: {seconds: 50}}
  ising-6: {<<: *n6, model: *ising}
  ising-8: {<<: *n8, model: *ising}
  ising-12: {<<: *n12, model: *ising, stop: {seconds: 360}}

  o3-3: {<<: *n3, model: &o3 {N: 3, kappa: 0.693003}}
  o3-4: {<<: *n4, model: *o3}
  o3-5: {<<: *n5, model: *o3}
  o3-6: {<<: *n6, model: *o3}
  o3-8: {<<: *n8, model: *o3}
  o3-12: {<<: *n12, model: *o3}

  o4-3: {<<: *n3, model: &o4 {N: 4, kappa: 0.935856}}
  o4-4: {<<: *n4, model: *o4}
  o4-5: {<<: *n5, model: *o4}
  o4-6: {<<: *n6, model: *o4}
  o4-8: {<<: *n8, model: *o4}
  o4-12: {<<: *n12, model: *o4}

  linear-3: {<<: *n3, model: &linear {kappa: 0.5091503, lambda: 2.1}}
  linear-4: {<<: *n4, model: *linear}
  linear-5: {<<: *n5, model: *linear}
  linear-6: {<<: *n6, model: *linear}
  linear-8: {<<: *n8, model: *linear, stop: {seconds: 80}}

  # μ/T = 0.5, 1, 2, 3 and 4. The noise grows with it.
  dense-3: {<<: *n3, mu: &mu3 [0.166667, 0.333333, 0.666667, 1.0, 1.33333], stop: {seconds: 4}}
  dense-4: {<<: *n4, mu: &mu4 [0.125, 0.25, 0.5, 0.75, 1.0], stop: {seconds: 12}}
  dense-5: {<<: *n5, mu: &mu5 [0.1, 0.2, 0.4, 0.6, 0.8], stop: {seconds: 15}}
  dense-6: {<<: *n6, mu: &mu6 [0.0833333, 0.166667, 0.333333, 0.5, 0.666667], stop: {seconds: 15}}
  dense-8: {<<: *n8, mu: &mu8 [0.0625, 0.125, 0.25, 0.375, 0.5], stop: {seconds: 50}}
  dense-8-2: {<<: *n8, mu: 0.25, stop: {seconds: 170}}
  dense-8-3: {<<: *n8, mu: 0.375, stop: {seconds: 180}}
  dense-8-4: {<<: *n8, mu: 0.5, stop: {seconds: 420}}
  dense-5-more: {<<: *n5, mu: [0.4, 0.6, 0.8], stop: {seconds: 35}}

  # Both extents doubled, to see the finite size.
  single: {<<: *n3, mu: [0.0, 1.33333], stop: {seconds: 12}}
  double: {<<: *n3, space: [73, 36], ell: 36, mu: [0.0, 1.33333], stop: {seconds: 12}}

  # The density at T and T/2, for the Maxwell relation.
  plain-3: {kind: fixed, nt: [3, 6], space: [37, 18], mu: *mu3, stop: {seconds: 2}}
  plain-4: {kind: fixed, nt: [4, 8], space: [49, 24], mu: *mu4, stop: {seconds: 2}}
  plain-5: {kind: fixed, nt: [5, 10], space: [61, 30], mu: *mu5, stop: {seconds: 3}}
  plain-6: {kind: fixed, nt: [6, 12], space: [73, 36], mu: *mu6, stop: {seconds: 4}}
