# Continuous curves in μ for the paper's O(4) model, the test of the mixed derivatives, and a map of the Maxwell
# relation, in a little over one core-hour. analysis/ has the results.
seed: 2027
model: {N: 4, kappa: 1.2, j3: 0.2}
scans:
  # Above the critical μ, neighbours overlap with a step of 0.02, and on the coldest lattices of 0.01.
  dilute: &slab
    kind: renyi
    space: [36, 12]
    ell: 17
    nt: [5, 6, 7, 8, 9, 10]
    mu: &dilute [0.0, 0.1, 0.2, {from: 0.24, to: 0.42, step: 0.02}]
    stop: {seconds: 8}
  drifting: {<<: *slab, nt: 9, mu: 0.36, stop: {seconds: 24}}  # 8 s end with the warning `drifts`
  dense: &dense {<<: *slab, mu: {from: 0.44, to: 0.6, step: 0.02}, stop: {seconds: 20}}
  cold-dilute: {<<: *slab, nt: 10, stop: {seconds: 40}}
  hot-dilute: {<<: *slab, nt: 5, stop: {seconds: 20}}
  cold-dense: {<<: *dense, nt: 10, stop: {seconds: 45}}
  cold-between: {<<: *dense, nt: [8, 9, 10], mu: {from: 0.51, to: 0.59, step: 0.02}, stop: {seconds: 16}}

  # The Maxwell relation: narrow slabs, and n on the slab's lattice and on the paper's plain one.
  narrow: &narrow {<<: *slab, nt: 10, ell: [1, 2, 3, 5, 8], mu: [0.3, 0.36, 0.42], stop: {seconds: 45}}
  narrowest: {<<: *narrow, ell: 1, stop: {seconds: 130}}
  density: &plain
    kind: fixed
    space: [36, 12]
    nt: [5, 10, 20]
    mu: [0.2, 0.26, 0.3, 0.36, 0.4, 0.42, 0.44]
    stop: {seconds: 16}
  density-square: {<<: *plain, space: [18, 18], nt: [10, 20]}
  m0: {kind: fixed, space: [18, 18], nt: 18, correlators: true, stop: {seconds: 80}}
