# The slab coefficient κ₂ at the critical points of the 3d Ising, O(2), O(3) and O(4) models, in 6.6 core-hours.
# analysis/ has the results. All lattices have one shape, so that their finite size is one function of ℓ/N_x.
# The small lattices give that function, and the wide slabs on the largest give the limit of large ℓ.
# Each model has as many slabs and streams as an error of about 4% needs.
seed: 2026
scans:
  ising: &small
    for: {L: [8, 12, 16, 24]}
    kind: renyi
    model: {N: 1, kappa: 0.2216546}
    space: [L, 2*L]
    nt: 2*L
    ell: {from: 1, to: round(L/5.5), step: 1}
    streams: 3
    stop: {seconds: 45}
  ising-24: &wide {<<: *small, for: {L: 24}, ell: 4, stop: {seconds: 270}}
  ising-48: &large {<<: *small, for: {L: 48, w: [1, 3, 4]}, ell: w, stop: {seconds: 42*w*w}}
  ising-between: &between
    <<: *small
    for: {w: [2, 4, 5, 6]}
    space: [6*w + 2, 12*w + 4]
    nt: 12*w + 4
    ell: w
    stop: {seconds: 65*w}
  ising-40: &thin {<<: *small, for: {L: 40}, ell: 1, stop: {seconds: 80}}

  o2: {<<: *small, model: &o2 {N: 2, kappa: 0.45416476}}
  o2-24: {<<: *wide, model: *o2}
  o2-48: {<<: *large, model: *o2}

  o3: {<<: *small, model: &o3 {N: 3, kappa: 0.693003}, streams: 1}
  o3-24: {<<: *wide, model: *o3, streams: 1}
  o3-48: {<<: *large, model: *o3, streams: 1}
  o3-between: {<<: *between, model: *o3, streams: 1}
  o3-40: {<<: *thin, model: *o3, streams: 1}

  o4: {<<: *small, model: &o4 {N: 4, kappa: 0.935856}, streams: 1}
  o4-24: {<<: *wide, model: *o4, streams: 1}
  o4-48: {<<: *large, model: *o4, streams: 1}
  o4-between: {<<: *between, model: *o4}
  o4-40: {<<: *thin, model: *o4, stop: {seconds: 160}}
