# At 120.1 s: the bus is held, or has no master
version: 1
mission: delfi-n3xt
monitors: standard
seed: 103586
commissioned: true
for: 121 s
breaks: keeps-its-bus
steps:
  - at: 10 s
    inject: satellite.power-cut until=50 s
  - at: 11 s
    inject: obc-a.scl-short
