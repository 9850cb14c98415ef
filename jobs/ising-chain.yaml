# The critical quantum Ising chain, h = J = 1, with 16 spins and open ends, at beta = 40.
# Each scan is one time step delta: kappa = J delta, kappa_t = -log(tanh(h delta)) / 2 and nt = beta / delta.
# analysis/hamiltonians/ising_chain.py takes delta to 0 and fits the central charge.
seed: 2026
scans:
  delta-0.4: &chain
    kind: renyi
    model: {N: 1, kappa: 0.4, kappa_t: 0.48385917}
    space: [16]
    open: [x]
    nt: 100
    ell: {from: 1, to: 6, step: 1}
    stop: {error: 5e-4}
  delta-0.2: {<<: *chain, model: {N: 1, kappa: 0.2, kappa_t: 0.81132409}, nt: 200}
  delta-0.1: {<<: *chain, model: {N: 1, kappa: 0.1, kappa_t: 1.15295534}, nt: 400, stop: {error: 1e-3}}
