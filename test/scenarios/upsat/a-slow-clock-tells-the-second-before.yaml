# At 861.1 s: they are -1.018605 s apart
version: 1
mission: upsat
monitors: standard
seed: 129704
commissioned: true
for: 862 s
breaks: keeps-one-time
steps:
  - at: 10 s
    inject: obc.clock-drift ppm=-1186
