# For answer_map.py: each task on 16,000 sites, and on ten times as many.
seed: 13
model: {N: 4, kappa: 1.2, lambda: inf, j3: 0.2}
scans:
  spins:          {kind: renyi, space: [64, 16], nt: 8, ell: 31, stop: {error: 0.003}}
  spins-large:    {kind: renyi, space: [640, 16], nt: 8, ell: 31, stop: {error: 0.003}}
  dilute:         {kind: renyi, space: [64, 16], nt: 8, mu: 0.3, ell: 31, stop: {error: 0.01}}
  dilute-large:   {kind: renyi, space: [640, 16], nt: 8, mu: 0.3, ell: 31, stop: {error: 0.01}}
  density:        {kind: fixed, space: [64, 32], nt: 8, mu: 0.3, stop: {error: 0.001}}
  density-large:  {kind: fixed, space: [160, 128], nt: 8, mu: 0.3, stop: {error: 0.001}}
