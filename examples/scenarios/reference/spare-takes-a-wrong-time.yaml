# At 139.1 s: the clock of obc-b is off by -1.000206 s
version: 1
mission: reference
monitors: standard
seed: 134998
commissioned: false
for: 140 s
breaks: keeps-time
steps:
  - at: 10 s
    inject: eps.power-cut until=2 s
  - at: 11 s
    inject: eps.clock-upset bit=0
  - at: 12 s
    inject: obc-a-channel.latch-up
