# At 21661.1 s: it turns at 2.1°/s
version: 1
mission: upsat
monitors: standard
seed: 112605
commissioned: true
for: 21662 s
breaks: stays-detumbled
steps:
  - at: 1 min
    inject: sensors-switch.stuck-on
  - at: 61 s
    inject: sun-sensor.latch-up
