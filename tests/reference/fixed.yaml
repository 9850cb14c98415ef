# Each expected value comes with its own standard error.
free-masses:
  model: {N: 4, kappa: 0.32, lambda: 0, j3: 0.05}
  scan:
    kind: fixed
    space: [6, 6]
    nt: 16
    mu: 0.2
    correlators: true
  expect:
    n: [0.0002498, 0.0]
    energy: [3.311585, 0.0]
    phi3: [0.625, 0.0]
    susceptibility: [279.7808385, 0.0]
    mass_minus: [0.2949329, 0.0]
    mass_plus: [0.6949329, 0.0]
    mass_4: [0.4949329, 0.0]
  origin: Gaussian integrals
free-charged-source:
  model: {N: 3, kappa: 0.38, lambda: 0, j1: 0.2, j2: 0.1, j3: 0.3}
  scan:
    kind: fixed
    space: [4]
    nt: 4
    mu: 0.3
    correlators: true
  expect:
    n: [0.0426565, 0.0]
    energy: [2.3404423, 0.0]
    phi1: [0.4488907, 0.0]
    phi2: [0.2244454, 0.0]
    phi3: [0.625, 0.0]
    susceptibility: [16.8522983, 0.0]
  origin: Gaussian integrals
xy-16:
  model: {N: 2, kappa: 1.1199, lambda: .inf}
  scan:
    kind: fixed
    space: [16]
    nt: 16
    mu: 0.0
    correlators: true
  expect:
    winding2: [0.72536, 7.0e-05]
    susceptibility: [133.011, 0.009]
  origin: Hasenbusch, cond-mat/0502556, table 1, by way of the peapods validation suite
paper-mass:
  model: {N: 4, kappa: 1.2, lambda: .inf, j3: 0.2}
  scan:
    kind: fixed
    space: [18, 18]
    nt: 18
    mu: 0.0
    correlators: true
  expect:
    mass_minus: [0.49, 0.002]
    mass_4: [0.49, 0.002]
  origin: HIP-2026-9/TH, T/m0 = 0.408 at nt = 5; the error is our allowance
