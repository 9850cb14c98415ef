# The whole study of Jokela, Rajala and Rindlisbacher (HIP-2026-9/TH) at production precision, plus the direct
# test and the equation of state. It is meant for a cluster; `entworm check` adds up the core-hours.
# Seed and model are those of laptop.yaml, so this job extends that one's results when given the same --out.
seed: 2026
model: {N: 4, kappa: 1.2, lambda: inf, j3: 0.2}
scans:
  # ∂ℓH₂ on its plateau.
  large-ell: &slab
    kind: renyi
    space: [36, 12]
    ell: 17
    nt: [5, 6, 7, 8, 9, 10]
    mu: &mu {from: 0.0, to: 0.6, step: 0.02}
    streams: 4
    stop: {seconds: 7200}
  # Above the critical μ, reweighting needs a finer step at the largest N_t.
  between: {<<: *slab, nt: [8, 9, 10], mu: {from: 0.49, to: 0.59, step: 0.02}}
  # The pressure needs every N_t together with its double.
  pressure: {<<: *slab, nt: [3, 4, 12, 14, 16, 18, 20], mu: [0.0, 0.1, 0.2, 0.3]}
  # The approach to the plateau.
  width: {<<: *slab, nt: [5, 8], mu: [0.3, 0.6], ell: {from: 1, to: 16, step: 1}, stop: {seconds: 3600}}
  # Where the Maxwell relation fails.
  narrow: {<<: *slab, nt: 10, mu: {from: 0.3, to: 0.46, step: 0.02}, ell: [1, 2, 3, 5, 8], stop: {seconds: 3600}}

  # Charge densities at N_t and 2 N_t, on the paper's plain lattice and on the slab's own.
  density: &plain
    kind: fixed
    space: [18, 18]
    nt: [5, 6, 7, 8, 9, 10, 12, 14, 16, 18, 20]
    mu: *mu
    streams: 2
    stop: {seconds: 900}
  density-slab: {<<: *plain, space: [36, 12]}

  # The direct test: the energy along κ, from 0, where N_t does not matter.
  path:
    kind: fixed
    space: [36, 12]
    nt: [3, 5, 6, 8, 10, 12, 16]
    mu: 0.0
    model: {kappa: {from: 0.05, to: 1.2, step: 0.05}}
    streams: 2
    stop: {seconds: 3600}

  # Masses, and the two-point function on a replica lattice.
  spectrum: &masses
    kind: fixed
    space: [18, 18]
    nt: 18
    mu: *mu
    correlators: true
    streams: 4
    stop: {seconds: 3600}
  source: {<<: *masses, mu: 0.0, model: {j3: {from: 0.05, to: 0.5, step: 0.05}}}
  two-point: {<<: *masses, space: [18, 12], nt: 12, mu: 0.3, replicas: 2, ell: 4, model: {j3: 0.5}}

  # The paper's own boundary algorithms, which need far more time for the same error.
  plaquette: &boundary
    <<: *slab
    algorithm: plaquette
    nt: [5, 6, 7, 10]
    mu: [0.0, 0.2, 0.3, 0.4, 0.5, 0.6]
    streams: 8
    stop: {seconds: 14400}
  worm: {<<: *boundary, algorithm: worm}
