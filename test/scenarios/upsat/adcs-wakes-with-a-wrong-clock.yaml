# At 21611.1 s: it turns at 4.8°/s
version: 1
mission: upsat
monitors: standard
seed: 108008
commissioned: false
for: 21612 s
breaks: stays-detumbled
steps:
  - at: 10 s
    inject: magnetometer1.drift rate=721000 axis=y
  - at: 11 s
    inject: adcs.clock-jump by=-1150586822 s
