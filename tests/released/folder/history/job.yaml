# The folder beside this file is a whole output folder of release 0.1.0: this job, run by that release.
# The chain of `unready` was then replaced by one that the same release had only begun to thermalise.
seed: 5
model: {N: 2, kappa: 0.9, lambda: inf}
scans:
  slab: {kind: renyi, space: [3], nt: 3, mu: [0.0, 0.2, 0.4], ell: 1, stop: {updates: 20000}}
  bulk: {kind: fixed, space: [3], nt: 3, mu: 0.4, stop: {updates: 20000}}
  unready: {kind: renyi, space: [3], nt: 3, mu: 0.6, ell: 1, stop: {updates: 20000}}
