# At 131.1 s: it is off or hangs
version: 1
mission: tt-sat
monitors: standard
seed: 1
commissioned: true
for: 132 s
breaks: keeps-its-radio
steps:
  - at: 10 s
    inject: radio-switch.stuck-on
  - at: 11 s
    inject: radio.hang
