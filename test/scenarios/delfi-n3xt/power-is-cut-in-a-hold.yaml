# At 74.1 s: the bus is held, or has no master
version: 1
mission: delfi-n3xt
monitors: standard
seed: 103914
commissioned: true
for: 75 s
breaks: keeps-its-bus
steps:
  - at: 10 s
    inject: obc-a.sda-short
  - at: 11 s
    inject: satellite.power-cut until=3 s
