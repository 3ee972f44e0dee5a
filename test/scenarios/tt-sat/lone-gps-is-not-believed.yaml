# Both clocks were wrong and one receiver dead, so the other had no witness and was never believed
version: 1
mission: tt-sat
monitors: standard
seed: 500972
commissioned: true
for: 21612 s
breaks: points-at-nadir
steps:
  - at: 10 s
    inject: obc.clock-jump by=-335289049 s
  - at: 11 s
    inject: gps1.dead
