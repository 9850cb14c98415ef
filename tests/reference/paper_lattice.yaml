# Each expected value comes with its own standard error.
nt5-mu0.3:
  model: {N: 4, kappa: 1.2, lambda: .inf, j3: 0.2}
  scan:
    kind: renyi
    space: [36, 12]
    nt: 5
    mu: 0.3
    replicas: 2
    ell: 17
  expect:
    dH: [0.3126, 0.0024]
  origin: an independent simulation program
nt8-mu0.3:
  model: {N: 4, kappa: 1.2, lambda: .inf, j3: 0.2}
  scan:
    kind: renyi
    space: [36, 12]
    nt: 8
    mu: 0.3
    replicas: 2
    ell: 17
  expect:
    dH: [0.0846, 0.0036]
  origin: an independent simulation program
nt5-mu0.6:
  model: {N: 4, kappa: 1.2, lambda: .inf, j3: 0.2}
  scan:
    kind: renyi
    space: [36, 12]
    nt: 5
    mu: 0.6
    replicas: 2
    ell: 17
  expect:
    dH: [0.595, 0.014]
  origin: an independent simulation program
