# At 204.1 s: they are -501.057 ms apart
version: 1
mission: upsat
monitors: standard
seed: 107660
commissioned: true
for: 205 s
breaks: keeps-one-time
steps:
  - at: 10 s
    inject: adcs.clock-drift ppm=-6586
