# The study of Jokela, Rajala and Rindlisbacher (HIP-2026-9/TH) in about three core-hours, plus the direct test
# and the equation of state. paper.yaml has finer grids and production precision; analysis/ has the results.
# A point that two scans name runs once, for the longer time.
seed: 2026
model: {N: 4, kappa: 1.2, lambda: inf, j3: 0.2}
scans:
  # ∂ℓH₂ on its plateau. The noise grows with μ, and so does the time.
  dilute: &slab
    kind: renyi
    space: [36, 12]
    ell: 17
    nt: [5, 6, 7, 8, 9, 10]
    mu: [0.0, 0.1, 0.2, 0.3]
    stop: {seconds: 40}
  onset: {<<: *slab, mu: [0.36, 0.42, 0.46], stop: {seconds: 70}}
  dense: {<<: *slab, mu: [0.5, 0.54, 0.6], stop: {seconds: 90}}
  # The Maxwell relation rests on the noisier dmu_dH.
  maxwell: {<<: *slab, nt: [5, 8, 10], mu: [0.3, 0.36, 0.42, 0.46], stop: {seconds: 160}}
  # The pressure needs every N_t together with its double.
  pressure: {<<: *slab, nt: [3, 4, 12, 14, 16, 18, 20], mu: [0.0, 0.3], stop: {seconds: 30}}

  # The approach to the plateau.
  width-dilute: &widths {<<: *slab, nt: [5, 8], mu: 0.3, ell: [1, 2, 3, 4, 5, 6, 8, 11, 14], stop: {seconds: 30}}
  width-dense: {<<: *widths, mu: 0.6, stop: {seconds: 55}}

  # Charge densities at N_t and 2 N_t, on the paper's plain lattice and on the slab's own. At μ = 0 they vanish.
  density: &plain
    kind: fixed
    space: [18, 18]
    nt: [5, 6, 7, 8, 9, 10, 12, 14, 16, 18, 20]
    mu: [0.1, 0.2, 0.3, 0.36, 0.42, 0.46, 0.5, 0.54, 0.6]
    stop: {seconds: 5}
  density-slab: {<<: *plain, space: [36, 12], nt: [5, 8, 10, 16, 20], stop: {seconds: 7}}

  # The direct test: the energy along κ, from 0, where N_t does not matter.
  path: &path
    kind: fixed
    space: [36, 12]
    nt: [5, 10]
    mu: 0.0
    model: {kappa: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2]}
    stop: {seconds: 35}
  path-hot: {<<: *path, nt: [3, 6], stop: {seconds: 6}}

  # Masses, and the two-point function on a replica lattice.
  m0: &masses {kind: fixed, space: [18, 18], nt: 18, mu: 0.0, correlators: true, stop: {seconds: 240}}
  source: {<<: *masses, model: {j3: [0.05, 0.1, 0.3, 0.4, 0.5]}, stop: {seconds: 60}}
  spectrum: {<<: *masses, mu: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6], stop: {seconds: 60}}
  two-point:
    kind: fixed
    space: [18, 12]
    nt: 12
    mu: 0.3
    replicas: 2
    ell: 4
    model: {j3: 0.5}
    correlators: true
    stop: {seconds: 200}

  # The boundary algorithms: ∂ℓH₂ on a lattice small enough for all four, the acceptance on the paper's.
  small-fast: &small {kind: renyi, space: [8, 4], ell: 3, nt: 3, mu: [0.0, 0.3, 0.6], stop: {seconds: 5}}
  small-plaquette: {<<: *small, algorithm: plaquette, stop: {seconds: 25}}
  small-worm: {<<: *small, algorithm: worm, stop: {seconds: 25}}
  small-mixed: {<<: *small, algorithm: mixed, stop: {seconds: 25}}
  slab-plaquette: {<<: *slab, nt: 5, mu: 0.3, algorithm: plaquette, stop: {seconds: 60}}
  slab-worm: {<<: *slab, nt: 5, mu: 0.3, algorithm: worm, stop: {seconds: 60}}
