# At 2111.1 s: uhf is off or hangs
version: 1
mission: reference
monitors: standard
seed: 103157
commissioned: true
for: 2112 s
breaks: keeps-its-radio
steps:
  - at: 10 s
    inject: uhf-switch.stuck-on
  - at: 11 s
    inject: uhf-switch.latch-up
