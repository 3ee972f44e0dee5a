# At 4754.1 s: no computer is leading
version: 1
mission: reference
monitors: standard
seed: 105653
commissioned: true
for: 4755 s
breaks: has-a-master
steps:
  - at: 6 s
    inject: battery.drained to=0.0003
  - at: 7 s
    inject: obc-a-channel.latch-up
