# The ground state of H = -Σ σᶻσᶻ - Σ σˣ on a ring of 16 spins, with the time step δ taken to 0.
# H₂ of 1, 4 and 8 spins is exactly 0.35198, 0.52794 and 0.57338. The gap is 0.098, so β = 80 is cold enough.
seed: 2026
scans:
  ring:
    for: {delta: [0.25, 0.2, 0.1]}
    kind: entropy
    model: {N: 1, kappa: delta, kappa_t: -log(tanh(delta))/2}
    space: [16]
    nt: 80/delta
    region: [{at: [0], side: [1, 4, 8]}]
    stop: {error: 0.002, seconds: 45}
fits:
  no-step: {scan: ring, observable: H, terms: [1, delta**2]}
figures:
  entropy: {table: no-step, x: side, y: c0}
