# At 21611.1 s: it turns at 5.1°/s
version: 1
mission: upsat
monitors: standard
seed: 112808
commissioned: false
for: 21612 s
breaks: stays-detumbled
steps:
  - at: 10 s
    inject: torquers.hang
  - at: 11 s
    inject: torquers-switch.stuck-on
