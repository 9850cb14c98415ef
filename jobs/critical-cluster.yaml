# critical.yaml for a cluster: larger lattices, wider slabs and far more data. It has not been run.
# The seed is the same, so it extends that job's results when given the same --out.
seed: 2026
scans:
  ising: &small
    for: {L: [8, 12, 16, 24]}
    kind: renyi
    model: {N: 1, kappa: 0.2216546}
    space: [L, 2*L]
    nt: 2*L
    ell: {from: 1, to: round(L/5.5), step: 1}
    streams: 4
    stop: {seconds: 250*L}
  ising-large: &large {<<: *small, for: {L: [32, 48, 64]}, ell: [2, 3, 4, 6], streams: 8, stop: {seconds: 10*L*L}}
  o2: {<<: *small, model: &o2 {N: 2, kappa: 0.45416476}}
  o2-large: {<<: *large, model: *o2}
  o3: {<<: *small, model: &o3 {N: 3, kappa: 0.693003}}
  o3-large: {<<: *large, model: *o3}
  o4: {<<: *small, model: &o4 {N: 4, kappa: 0.935856}}
  o4-large: {<<: *large, model: *o4}
