# The figures of Jokela, Rajala and Rindlisbacher (HIP-2026-9/TH), with ∂ℓH₂ to ±0.001, in one allocation of four hours
# on 40 cores. docs/paper.md says which figure is which. The comparison of their two algorithms is paper-algorithms.yaml.
# Seed and model are those of laptop.yaml, so this job extends that one's results when given the same --out.
seed: 2026
model: {N: 4, kappa: 1.2, lambda: inf, j3: 0.2}
scans:
  # ∂ℓH₂ on its plateau. The condensate takes up to 40 minutes for a point, and μ = 0 a few seconds.
  large-ell: &slab
    kind: renyi
    space: [36, 12]
    ell: 17
    nt: [5, 6, 7, 8, 9, 10]
    mu: &mu {from: 0.0, to: 0.6, step: 0.02}
    streams: 2
    stop: {error: 0.001, seconds: 2000}
  # Above the critical μ, reweighting needs a finer step at the largest N_t.
  between: {<<: *slab, nt: [8, 9, 10], mu: {from: 0.49, to: 0.59, step: 0.02}}
  # The Maxwell relation rests on the noisier dmu_dH.
  dilute: {<<: *slab, mu: {from: 0.02, to: 0.44, step: 0.02}, stop: {seconds: 150}}
  # The approach to the plateau.
  width: {<<: *slab, nt: [5, 8], mu: [0.3, 0.6], ell: {from: 1, to: 17, step: 1}}

  # Charge densities at N_t and 2 N_t.
  density:
    kind: fixed
    space: [18, 18]
    nt: [5, 6, 7, 8, 9, 10, 12, 14, 16, 18, 20]
    mu: {from: 0.02, to: 0.6, step: 0.02}
    stop: {seconds: 100}

  # Masses, and the two-point function on a replica lattice.
  spectrum: &masses
    kind: fixed
    space: [18, 18]
    nt: 18
    mu: *mu
    correlators: true
    stop: {seconds: 1200}
  source: {<<: *masses, mu: 0.0, model: {j3: {from: 0.05, to: 0.5, step: 0.05}}}
  two-point: {<<: *masses, space: [18, 12], nt: 12, mu: 0.3, replicas: 2, ell: 4, model: {j3: 0.5}, stop: {seconds: 7200}}

figures:
  against-ell: {scan: width, x: ell + 1/2, y: dH, by: nt}
  against-nt: {scan: large-ell, x: nt, y: dH, by: mu, where: {mu: [0.0, 0.2, 0.42, 0.5, 0.6]}}
  against-mu: {scan: large-ell, x: mu, y: dH, by: nt}
  entropy: &thermal
    {table: entropy_density, x: mu_over_m0, y: s_r_scaled, by: nt, where: {mu: {to: 0.4}}}
  entropy-per-charge: {<<: *thermal, y: s_r_over_n, log: y}
  density: {<<: *thermal, table: charge_density, y: n_scaled, where: {nt: [5, 6, 7, 8, 9, 10]}, log: y}
