# The critical O(2) model at finite density in the continuum limit, in two core-hours. analysis/ has the results.
# At λ = 2.1 the slowest lattice correction vanishes. The lattices are those of continuum.yaml, and x is μ/T.
seed: 2028
model: {N: 2, kappa: 0.5091503, lambda: 2.1}
scans:
  dense: &slabs
    for: {M: [3, 4, 5, 6, 8], x: [0.5, 1, 2, 3]}
    kind: renyi
    nt: M
    space: [12*M + 1, 6*M]
    ell: 6*M
    mu: x/M
    stop: {seconds: (x + 1)*M**4/70 + 3}
  densest: &densest {<<: *slabs, for: {M: [3, 4, 5, 6, 8]}, mu: 4/M, stop: {seconds: 0.6*M**4}}
  # The artefacts at μ/T = 4 are large, so it gets a finer lattice too.
  finest: {<<: *densest, for: {M: 12}, streams: 2, stop: {seconds: 360}}
  non-linear: {<<: *densest, model: &xy {kappa: 0.45416476, lambda: inf}, stop: {seconds: M**4/14}}

  # Both extents doubled, to see the finite size.
  doubled: {<<: *densest, for: {M: [3, 6]}, nt: 3, mu: 4/3, stop: {seconds: 40}}

  # The density at T and T/2, for the Maxwell relation.
  plain:
    for: {M: [3, 4, 5, 6], x: [0.5, 1, 2, 3, 4]}
    kind: fixed
    nt: [M, 2*M]
    space: [12*M + 1, 6*M]
    mu: x/M
    stop: {seconds: M}

  # At μ/T = 4 the density is nearly that of T = 0.
  cold: &cold
    for: {M: [4, 5, 6, 8, 10, 12, 16]}
    kind: fixed
    nt: M
    space: [4*M, 4*M]
    mu: 4/M
    stop: {seconds: M*M/4}
  cold-non-linear: {<<: *cold, model: *xy}
fits:
  cold: {scan: cold, observable: n/mu**2, terms: [1, mu**2, mu**4], x: mu**2}
  cold-non-linear: {scan: cold-non-linear, observable: n/mu**2, terms: [1, mu**0.8, mu**2, mu**4], x: mu**2}
