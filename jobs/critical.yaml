# The slab coefficient κ₂ at the critical points of the 3d Ising, O(2), O(3) and O(4) models, in four core-hours.
# analysis/ has the results. All lattices have one shape, so that their finite size is one function of ℓ/N_x.
# The small lattices give that function, and the wide slabs on the largest give the limit of large ℓ.
seed: 2026
scans:
  ising-8: &s8
    {kind: renyi, model: {N: 1, kappa: 0.2216546}, space: [8, 16], nt: 16, ell: 1, streams: 3, stop: {seconds: 60}}
  ising-12: &s12
    {<<: *s8, space: [12, 24], nt: 24, ell: [1, 2], stop: {seconds: 120}}
  ising-16: &s16
    {<<: *s8, space: [16, 32], nt: 32, ell: [1, 2, 3], stop: {seconds: 90}}
  ising-24: &s24
    {<<: *s8, space: [24, 48], nt: 48, ell: [1, 2, 3, 4], stop: {seconds: 60}}
  ising-32: &s32
    {<<: *s8, space: [32, 64], nt: 64, ell: 2, thermalise: 1000, stop: {seconds: 520}}
  ising-32-wide: &s32-wide
    {<<: *s8, space: [32, 64], nt: 64, ell: 3, thermalise: 1000, stop: {seconds: 260}}

  o2-8: {<<: *s8, model: &o2 {N: 2, kappa: 0.45416476}, streams: 2}
  o2-12: {<<: *s12, model: *o2, streams: 2}
  o2-16: {<<: *s16, model: *o2, streams: 2}
  o2-24: {<<: *s24, model: *o2, streams: 2}
  o2-32: {<<: *s32, model: *o2, streams: 2}
  o2-32-wide: {<<: *s32-wide, model: *o2, streams: 2}

  o3-8: {<<: *s8, model: &o3 {N: 3, kappa: 0.693003}, streams: 1}
  o3-12: {<<: *s12, model: *o3, streams: 1}
  o3-16: {<<: *s16, model: *o3, streams: 1}
  o3-24: {<<: *s24, model: *o3, streams: 1}
  o3-32: {<<: *s32, model: *o3, streams: 2}
  o3-32-wide: {<<: *s32-wide, model: *o3, streams: 2}

  o4-8: {<<: *s8, model: &o4 {N: 4, kappa: 0.935856}, streams: 2}
  o4-12: {<<: *s12, model: *o4, streams: 2}
  o4-16: {<<: *s16, model: *o4, streams: 2}
  o4-24: {<<: *s24, model: *o4, streams: 2}
  o4-32: {<<: *s32, model: *o4, streams: 2}
  o4-32-wide: {<<: *s32-wide, model: *o4, streams: 2}
