# At 2119.1 s: uhf is off or hangs
version: 1
mission: reference
monitors: standard
seed: 104094
commissioned: true
for: 2120 s
breaks: keeps-its-radio
steps:
  - at: 10 s
    inject: uhf.hang
  - at: 19 s
    inject: uhf-switch.latch-up
