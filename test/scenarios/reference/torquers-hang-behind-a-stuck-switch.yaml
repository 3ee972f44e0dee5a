# At 18011.1 s: it turns at 9.8°/s
version: 1
mission: reference
monitors: standard
seed: 1
commissioned: false
for: 18012 s
breaks: stays-detumbled
steps:
  - at: 10 s
    inject: torquers-switch.stuck-on
  - at: 11 s
    inject: torquers.hang
