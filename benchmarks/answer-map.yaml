# The tasks that answer_map.py times as whole runs, each until it has its error and no warning.
seed: 12
model: {N: 4, kappa: 1.2, lambda: inf}
scans:
  square:   {kind: entropy, model: {N: 1, kappa: 0.2216546}, space: [32, 32], nt: 32, region: "6x6@0:0", stop: {error: 0.01}}
  disc:     {kind: entropy, model: {j3: 0.2}, space: [24, 24], nt: 6, mu: 0.4, region: [{center: [12, 12], radius: 3}], stop: {error: 0.02}}
  pair:     {kind: entropy, model: {N: 3, kappa: 0.693003}, space: [24, 24], nt: 24, region: "3x3@0:0", other: "3x3@4:0", stop: {error: 0.01}}
  critical: {kind: renyi, model: {N: 2, kappa: 0.45416476}, space: [145, 72], nt: 12, ell: 72, stop: {error: 0.012}}
  density:  {kind: fixed, model: {j3: 0.2}, space: [64, 64], nt: 8, mu: 0.55, stop: {error: 0.002}}
  scan:     {kind: renyi, model: {j3: 0.2}, space: [36, 12], nt: [6, 9], mu: [0.2, 0.35, 0.45, 0.55], ell: 17, stop: {error: 0.015}}
