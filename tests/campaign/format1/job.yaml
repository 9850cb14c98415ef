# The chains beside this file were written by release 0.1.0, and every later release must resume them.
# A new format gets a folder of its own, made like this one:
#   entworm run tests/campaign/format1/job.yaml --out runs/kept
#   rm -f runs/kept/chains/*/*/*.previous && cp -r runs/kept/chains tests/campaign/format1
seed: 1
model: {N: 2, kappa: 0.9, lambda: inf}
scans:
  fast: {kind: renyi, space: [3], nt: 3, mu: 0.4, ell: 1, stop: {updates: 1001}}
  worm: {kind: renyi, space: [3], nt: 3, mu: 0.4, ell: 1, algorithm: worm, stop: {updates: 1001}}
  fixed: {kind: fixed, space: [3], nt: 3, mu: 0.4, replicas: 2, ell: 1, stop: {updates: 1001}}
