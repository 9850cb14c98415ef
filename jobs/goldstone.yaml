# Half of an L × L torus of the ordered O(2) model, with N_t = L, has H₂ = a L + ½ log L + constant.
# The ½ counts the one Goldstone boson (Metlitski and Grover, arXiv 1112.5166).
seed: 2026
model: {N: 2, kappa: 0.8}
scans:
  halves:
    for: {L: [6, 8, 10, 12, 16, 20]}
    kind: entropy
    space: [L, L]
    nt: L
    region: [{at: [0, 0], size: [L/2, L]}]
    stop: {seconds: L*L/5}
fits:
  logarithm: {scan: halves, observable: H, terms: [log(L), L, 1]}
figures:
  per-length: {scan: halves, x: 1/L, y: H/L}
