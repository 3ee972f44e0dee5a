# At 432.6 s: the clock of obc-a is off by 4086450 s
version: 1
mission: reference
monitors: standard
seed: 106728
commissioned: false
for: 433 s
breaks: keeps-time
steps:
  - at: 302.289 s
    inject: obc-a.clock-jump by=4086450 s
  - at: 302.298 s
    inject: eps.power-cut until=10 s
  - at: 302.691 s
    inject: obc-a.hang
