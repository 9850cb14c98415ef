# The study of Jokela, Rajala and Rindlisbacher (HIP-2026-9/TH) in under a core-hour.
# paper.yaml has production precision; analysis/ has the results.
# A point that two scans name runs once, for the longer time.
seed: 2026
model: {N: 4, kappa: 1.2, lambda: inf, j3: 0.2}
scans:
  # ∂ℓH₂ on its plateau. Above the critical μ, reweighting needs a step of 0.02, and of 0.01 at the largest N_t.
  dilute: &slab
    kind: renyi
    space: [36, 12]
    ell: 17
    nt: [5, 6, 7, 8, 9, 10]
    mu: [0.0, 0.1, 0.2, {from: 0.24, to: 0.42, step: 0.02}]
    stop: {seconds: 2.5}
  dense: &dense {<<: *slab, mu: {from: 0.44, to: 0.6, step: 0.02}, stop: {seconds: 6}}
  between: {<<: *dense, nt: [8, 9, 10], mu: {from: 0.51, to: 0.59, step: 0.02}, stop: {seconds: 5}}
  # The Maxwell relation rests on the noisier dmu_dH.
  hot: {<<: *slab, nt: 5, stop: {seconds: 5}}
  cold: {<<: *slab, nt: 10, stop: {seconds: 9}}
  cold-dense: {<<: *dense, nt: 10, stop: {seconds: 11}}
  maxwell: {<<: *slab, nt: 10, mu: [0.4, 0.42, 0.44], stop: {seconds: 60}}
  # The place of the peak rests on the curvature there.
  peak: {<<: *slab, nt: [6, 7, 8, 9, 10], mu: [0.5, 0.52], stop: {seconds: 60}}
  peak-between: {<<: *slab, nt: [8, 10], mu: 0.51, stop: {seconds: 60}}
  # The mixed derivatives get a sharper test at one N_t.
  mixed: {<<: *slab, nt: 8, mu: {from: 0.24, to: 0.6, step: 0.02}, stop: {seconds: 20}}

  # The approach to the plateau, and where the Maxwell relation fails.
  width-dilute: &widths {<<: *slab, nt: [5, 8], mu: 0.3, ell: [1, 2, 3, 4, 5, 6, 8, 11, 14, 17], stop: {seconds: 4}}
  width-dense: {<<: *widths, mu: 0.6, stop: {seconds: 7}}
  narrow: &narrow {<<: *slab, nt: 10, ell: [1, 2, 3, 5, 17], mu: [0.36, 0.42], stop: {seconds: 12}}
  narrowest: {<<: *narrow, ell: [1, 17], stop: {seconds: 25}}

  # Charge densities at N_t and 2 N_t, on the paper's plain lattice and on the slab's own. At μ = 0 they vanish.
  density: &plain
    kind: fixed
    space: [18, 18]
    nt: [5, 6, 7, 8, 9, 10, 12, 14, 16, 18, 20]
    mu: [0.1, 0.2, 0.3, 0.36, 0.42, 0.44, 0.5, 0.54, 0.6]
    stop: {seconds: 0.7}
  density-cold: {<<: *plain, nt: [10, 20], mu: [0.2, 0.3, 0.42, 0.44], stop: {seconds: 10}}
  density-slab: {<<: *plain, space: [36, 12], nt: [5, 10, 20], stop: {seconds: 3}}
  density-maxwell: {<<: *plain, space: [36, 12], nt: [10, 20], mu: [0.42, 0.44], stop: {seconds: 15}}

  # Masses, and the two-point function on a replica lattice.
  m0: &masses {kind: fixed, space: [18, 18], nt: 18, mu: 0.0, correlators: true, stop: {seconds: 90}}
  source: {<<: *masses, model: {j3: [0.05, 0.1, 0.3, 0.4, 0.5]}, stop: {seconds: 20}}
  spectrum: {<<: *masses, mu: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6], stop: {seconds: 20}}
  two-point:
    kind: fixed
    space: [18, 12]
    nt: 12
    mu: 0.3
    replicas: 2
    ell: 4
    model: {j3: 0.5}
    correlators: true
    stop: {seconds: 60}

  # The boundary algorithms: ∂ℓH₂ on a lattice small enough for all four, the acceptance on the paper's.
  small-fast: &small {kind: renyi, space: [8, 4], ell: 3, nt: 3, mu: [0.0, 0.3, 0.6], stop: {seconds: 2}}
  small-plaquette: {<<: *small, algorithm: plaquette, stop: {seconds: 15}}
  small-worm: {<<: *small, algorithm: worm, stop: {seconds: 15}}
  small-mixed: {<<: *small, algorithm: mixed, stop: {seconds: 15}}
  slab-plaquette: {<<: *slab, nt: 5, mu: 0.3, algorithm: plaquette, stop: {seconds: 80}}
  slab-worm: {<<: *slab, nt: 5, mu: 0.3, algorithm: worm, stop: {seconds: 80}}
