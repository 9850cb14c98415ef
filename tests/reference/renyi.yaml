# Each expected value comes with its own standard error.
free-2d:
  model: {N: 2, kappa: 0.42, lambda: 0}
  scan:
    kind: renyi
    space: [6]
    nt: 3
    mu: 0.3
    replicas: 2
    ell: 2
  expect:
    dH: [0.1356058, 0.0]
    n_ell: [0.038617, 0.0]
    n_ell_next: [0.0303972, 0.0]
  origin: Gaussian integrals
free-2d-first-slab:
  model: {N: 3, kappa: 0.38, lambda: 0, j3: 0.3}
  scan:
    kind: renyi
    space: [5]
    nt: 3
    mu: 0.2
    replicas: 2
    ell: 0
  expect:
    dH: [0.1314339, 0.0]
    n_ell: [0.0190259, 0.0]
    n_ell_next: [0.0151767, 0.0]
  origin: Gaussian integrals
free-2d-last-slab:
  model: {N: 3, kappa: 0.38, lambda: 0, j3: 0.3}
  scan:
    kind: renyi
    space: [5]
    nt: 3
    mu: 0.2
    replicas: 2
    ell: 4
  expect:
    dH: [0.0590361, 0.0]
    n_ell: [0.0045393, 0.0]
    n_ell_next: [0.0011534, 0.0]
  origin: Gaussian integrals
free-2d-charged-source:
  model: {N: 3, kappa: 0.38, lambda: 0, j1: 0.2, j2: 0.1, j3: 0.3}
  scan:
    kind: renyi
    space: [4]
    nt: 3
    mu: 0.3
    replicas: 2
    ell: 1
  expect:
    dH: [0.1155679, 0.0]
    n_ell: [0.0535474, 0.0]
    n_ell_next: [0.0459918, 0.0]
  origin: Gaussian integrals
free-3d-three-replicas:
  model: {N: 4, kappa: 0.3, lambda: 0, j3: 0.2}
  scan:
    kind: renyi
    space: [6, 3]
    nt: 3
    mu: 0.4
    replicas: 3
    ell: 2
  expect:
    dH: [0.2910791, 0.0]
    n_ell: [0.0261395, 0.0]
    n_ell_next: [0.0196038, 0.0]
  origin: Gaussian integrals
free-4d:
  model: {N: 5, kappa: 0.22, lambda: 0, j4: 0.2}
  scan:
    kind: renyi
    space: [4, 3, 2]
    nt: 2
    mu: 0.5
    replicas: 2
    ell: 1
  expect:
    dH: [1.5097344, 0.0]
    n_ell: [0.044877, 0.0]
    n_ell_next: [0.0322572, 0.0]
  origin: Gaussian integrals
free-paper-lattice:
  model: {N: 4, kappa: 0.32, lambda: 0, j3: 0.2}
  scan:
    kind: renyi
    space: [36, 12]
    nt: 5
    mu: 0.3
    replicas: 2
    ell: 17
  expect:
    dH: [0.3635966, 0.0]
    n_ell: [0.0067724, 0.0]
    n_ell_next: [0.0064957, 0.0]
  origin: Gaussian integrals
free-paper-lattice-thin:
  model: {N: 4, kappa: 0.32, lambda: 0}
  scan:
    kind: renyi
    space: [36, 12]
    nt: 8
    mu: 0.3
    replicas: 2
    ell: 1
  expect:
    dH: [0.1538356, 0.0]
    n_ell: [0.0031567, 0.0]
    n_ell_next: [0.0030706, 0.0]
  origin: Gaussian integrals
rotor:
  model: {N: 2, kappa: 0.9, lambda: .inf}
  scan:
    kind: renyi
    space: [3]
    nt: 3
    mu: 0.4
    replicas: 2
    ell: 1
  expect:
    dH: [0.3061229, 1.0e-05]
    n_ell: [0.223594, 1.0e-05]
    n_ell_next: [0.2196932, 1.0e-05]
  origin: transfer matrix
rotor-source-three-replicas:
  model: {N: 2, kappa: 0.9, lambda: .inf, j1: 0.3}
  scan:
    kind: renyi
    space: [3]
    nt: 2
    mu: 0.4
    replicas: 3
    ell: 1
  expect:
    dH: [0.2536093, 1.0e-05]
    n_ell: [0.2649867, 1.0e-05]
    n_ell_next: [0.2552717, 1.0e-05]
  origin: transfer matrix
o4-small:
  model: {N: 4, kappa: 1.2, lambda: .inf, j3: 0.2}
  scan:
    kind: renyi
    space: [4, 2]
    nt: 3
    mu: 0.4
    replicas: 2
    ell: 1
  expect:
    dH: [0.5178043, 0.00048]
    n_ell: [0.0903972, 3.4e-05]
    n_ell_next: [0.0786747, 3.9e-05]
  origin: phase-reweighted simulation of the fields
o3-no-source:
  model: {N: 3, kappa: 1.0, lambda: .inf}
  scan:
    kind: renyi
    space: [5]
    nt: 3
    mu: 0.5
    replicas: 2
    ell: 2
  expect:
    dH: [0.3429042, 0.00038]
    n_ell: [0.1333873, 7.1e-05]
    n_ell_next: [0.1214757, 8.5e-05]
  origin: phase-reweighted simulation of the fields
o3-linear:
  model: {N: 3, kappa: 0.7, lambda: 1.0, j1: 0.1, j3: 0.2}
  scan:
    kind: renyi
    space: [4, 2]
    nt: 2
    mu: 0.3
    replicas: 2
    ell: 1
  expect:
    dH: [0.6357173, 0.00041]
    n_ell: [0.0999121, 2.5e-05]
    n_ell_next: [0.0875333, 3.0e-05]
  origin: phase-reweighted simulation of the fields
