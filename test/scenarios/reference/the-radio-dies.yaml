# At 2417.1 s: comms is off or hangs
version: 1
mission: reference
monitors: standard
seed: 106464
commissioned: false
for: 2418 s
breaks: keeps-its-radio
steps:
  - at: 10 s
    inject: uhf.dead
