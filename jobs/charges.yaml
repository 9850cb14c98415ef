# Entanglement by charge sector in d = 3: the paper's O(4) model below, at and above its critical mu of 0.49, and the
# critical O(2) model. The squares share their legs. It takes under a core-hour, and analysis/ has the results.
seed: 2026
scans:
  o4: &squares
    kind: entropy
    model: {N: 4, kappa: 1.2, j3: 0.2}
    space: [24, 24]
    nt: 12
    mu: [0.3, 0.49, 0.6]
    region: [{at: [0, 0], side: [2, 4, 6, 8]}]
    resolve: true
    stop: {seconds: 110}
  # At the onset the total charge changes slowly.
  onset: {<<: *squares, mu: 0.49, stop: {seconds: 600}}
  critical-o2: {<<: *squares, model: {N: 2, kappa: 0.454165}, nt: 24, mu: 0}
