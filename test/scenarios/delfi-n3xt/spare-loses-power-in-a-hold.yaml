# At 80.1 s: the bus is held, or has no master
version: 1
mission: delfi-n3xt
monitors: standard
seed: 104558
commissioned: true
for: 81 s
breaks: keeps-its-bus
steps:
  - at: 10 s
    inject: obc-a.sda-short
  - at: 11 s
    inject: obc-b.power-cut until=9 s
