# The paper's own equation, ∂ℓS/V⊥ = s, for its O(4) model, in three and a half core-hours. analysis/ has the results.
# Most of the time goes to the plain lattices that check it.
seed: 2031
model: {N: 4, kappa: 1.2, j3: 0.2}
scans:
  # The signal falls exponentially with N_t, and the noise is least at μ = 0.
  at-rest: &slabs
    for: {M: [3, 4, 5, 6, 7, 8, 10]}
    kind: renyi
    space: [24, 12]
    ell: 11
    nt: M
    stop: {seconds: M*M/5}
  dense: {<<: *slabs, mu: [0.2, 0.3, 0.4], stop: {seconds: M*M/2 + 4}}

  # The mass tells whether the slab is wide enough.
  mass: {kind: fixed, space: [18, 18], nt: 18, correlators: true, stop: {seconds: 60}}

  # Plain lattices give the pressure by integrating the energy from κ = 0, and then the density from μ = 0.
  energy: &path
    kind: fixed
    space: [24, 12]
    nt: [5, 8, 10]
    model: {kappa: [0.2, 0.35, 0.5, 0.6, 0.7, 0.78, 0.85, 0.92, 0.99, 1.06, 1.13, 1.2]}
    stop: {seconds: 80}
  energy-hot: {<<: *path, nt: [3, 4], stop: {seconds: 25}}
  energy-warm: {<<: *path, nt: [6, 7], stop: {seconds: 155}}
  energy-cold: {<<: *path, nt: 16, stop: {seconds: 330}}
  density:
    kind: fixed
    space: [24, 12]
    nt: [3, 4, 5, 6, 7, 8, 10, 16]
    mu: {from: 0.05, to: 0.4, step: 0.05}
    stop: {seconds: 4}
