# A thermometer that stuck near the cold of the frame outvoted the sound one, and the heater kept the battery flat
version: 1
mission: tt-sat
monitors: standard
seed: 610174
commissioned: true
for: 20 s
breaks: keeps-power
steps:
  - at: 2 s
    inject: battery-sensor-a.stuck at=-9
  - at: 10 s
    inject: battery.drained to=0.07
