# critical.yaml for a cluster: lattices twice as large, and thirty times the data or more. It has not been run.
# The seed is the same, so it extends that job's results when given the same --out.
seed: 2026
scans:
  ising-8: &s8
    {kind: renyi, model: {N: 1, kappa: 0.2216546}, space: [8, 16], nt: 16, ell: 1, streams: 4, stop: {seconds: 2000}}
  ising-12: &s12
    {<<: *s8, space: [12, 24], nt: 24, ell: [1, 2], stop: {seconds: 3000}}
  ising-16: &s16
    {<<: *s8, space: [16, 32], nt: 32, ell: [1, 2, 3], stop: {seconds: 3000}}
  ising-24: &s24
    {<<: *s8, space: [24, 48], nt: 48, ell: [1, 2, 3, 4], stop: {seconds: 6000}}
  ising-32: &s32
    {<<: *s8, space: [32, 64], nt: 64, ell: [2, 3, 4, 5], streams: 8, stop: {seconds: 10000}}
  ising-48: &s48
    {<<: *s8, space: [48, 96], nt: 96, ell: [2, 3, 4, 6], streams: 8, stop: {seconds: 20000}}
  ising-64: &s64
    {<<: *s8, space: [64, 128], nt: 128, ell: [3, 4, 6], streams: 8, stop: {seconds: 40000}}

  o2-8: {<<: *s8, model: &o2 {N: 2, kappa: 0.45416476}}
  o2-12: {<<: *s12, model: *o2}
  o2-16: {<<: *s16, model: *o2}
  o2-24: {<<: *s24, model: *o2}
  o2-32: {<<: *s32, model: *o2}
  o2-48: {<<: *s48, model: *o2}
  o2-64: {<<: *s64, model: *o2}

  o3-8: {<<: *s8, model: &o3 {N: 3, kappa: 0.693003}}
  o3-12: {<<: *s12, model: *o3}
  o3-16: {<<: *s16, model: *o3}
  o3-24: {<<: *s24, model: *o3}
  o3-32: {<<: *s32, model: *o3}
  o3-48: {<<: *s48, model: *o3}
  o3-64: {<<: *s64, model: *o3}

  o4-8: {<<: *s8, model: &o4 {N: 4, kappa: 0.935856}}
  o4-12: {<<: *s12, model: *o4}
  o4-16: {<<: *s16, model: *o4}
  o4-24: {<<: *s24, model: *o4}
  o4-32: {<<: *s32, model: *o4}
  o4-48: {<<: *s48, model: *o4}
  o4-64: {<<: *s64, model: *o4}
