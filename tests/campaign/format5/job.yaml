# The chains beside this file were written by release 0.5.0, and every later release must resume them.
# ../format1/job.yaml says how such a folder is made.
seed: 1
model: {N: 2, kappa: 0.9, lambda: inf}
scans:
  fast: {kind: renyi, space: [3], nt: 3, mu: 0.4, ell: 1, stop: {updates: 1001}}
  worm: {kind: renyi, space: [3], nt: 3, mu: 0.4, ell: 1, algorithm: worm, stop: {updates: 1001}}
  fixed: {kind: fixed, space: [3], nt: 3, mu: 0.4, replicas: 2, ell: 1, stop: {updates: 1001}}
  spins: {kind: renyi, space: [3], nt: 3, ell: 1, stop: {updates: 1001}}
  sectors: {kind: entropy, space: [3], nt: 3, charge: 2, replicas: 3, region: [{at: [0], size: [1]}], resolve: true, stop: {updates: 1001}}
