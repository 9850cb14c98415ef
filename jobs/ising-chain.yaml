# The central charge of the critical quantum Ising chain, h = J = 1, from 16 spins with open ends at β = 40.
# H₂ = (c/8) log X - 0.338/√X + b/X + constant, where X = (132/π) sin(π (ℓ + ¼)/16.5) is the chord.
seed: 2026
scans:
  chain:
    for: {delta: [0.4, 0.2, 0.1]}
    kind: renyi
    model: {N: 1, kappa: delta, kappa_t: -log(tanh(delta))/2}
    space: [16]
    open: [x]
    nt: 40/delta
    ell: {from: 1, to: 6, step: 1}
    stop: {error: 3e-4/sqrt(delta)}
fits:
  no-step: {scan: chain, observable: dH, terms: [1, delta**2]}
  central-charge:      # c0 is c. The known term in 1/√X is far too large to leave out.
    table: no-step
    observable: c0 + 0.05214*(sin(pi*(ell + 1.25)/16.5)**-0.5 - sin(pi*(ell + 0.25)/16.5)**-0.5)
    terms: [log(sin(pi*(ell + 1.25)/16.5)/sin(pi*(ell + 0.25)/16.5))/8,
            1/sin(pi*(ell + 1.25)/16.5) - 1/sin(pi*(ell + 0.25)/16.5)]
