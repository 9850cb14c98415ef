# The onset of the density in the complex field of Gattringer and Kloiber (arXiv 1206.2954): η = 9, g = 1 and d = 4.
# mu_next is the energy that one more charge adds. For the first one it is the mass, and so μ_c, which is about 1.146.
seed: 2026
scans:
  charges:
    for: {eta: 9, g: 1}
    kind: fixed
    model:
      N: 2
      kappa: (sqrt(eta**2 + 8*g) - eta)/(2*g)
      lambda: g*((sqrt(eta**2 + 8*g) - eta)/(2*g))**2/4
    space: [6, 6, 6]
    nt: 24
    charge: [0, 1, 2, 3]
    stop: {error: 0.001, seconds: 40}
fits:
  onset: {scan: charges, observable: mu_next, terms: [1, charge]}
