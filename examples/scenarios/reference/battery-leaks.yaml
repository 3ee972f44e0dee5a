# At 18010.1 s: it turns at 6.6°/s
version: 1
mission: reference
monitors: standard
seed: 131263
commissioned: true
for: 18011 s
breaks: stays-detumbled
steps:
  - at: 10 s
    inject: battery.leak watts=32
