# The negativity of the paper's O(4) model through the onset at mu = 0.49, at two temperatures.
# About 0.6 core-hours. The report's table `negativity` gives R for each link between the regions, and the witness.
seed: 2026
model: {N: 4, kappa: 1.2, j3: 0.2}
scans:
  halves: &halves
    kind: negativity
    space: [8, 6]
    nt: [4, 8]
    mu: [0.2, 0.35, 0.5, 0.65, 0.8]
    region: [{at: [0, 0], size: [4, 6]}]
    stop: {seconds: 180}
  two-sites:
    <<: *halves
    mu: [0.2, 0.5, 0.8]
    region: [{at: [0, 0], side: 1}]
    other: [{at: [1, 0], side: 1}]
    witness: true
    stop: {seconds: 45}
