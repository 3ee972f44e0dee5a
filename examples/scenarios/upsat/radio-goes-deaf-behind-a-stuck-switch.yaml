# At 7211.1 s: it is deaf
version: 1
mission: upsat
monitors: standard
seed: 105266
commissioned: true
for: 7212 s
breaks: hears-the-ground
steps:
  - at: 10 s
    inject: radio.deaf
  - at: 11 s
    inject: radio-switch.stuck-on
