# At 1166.6 s: it is still on
version: 1
mission: upsat
monitors: standard
seed: 108363
commissioned: true
for: 1167 s
breaks: rests-its-probe
steps:
  - at: 10 s
    inject: body.tumble rate=7
  - at: 11 s
    inject: obc.clock-jump by=1544665688 s
  - at: 12 s
    inject: obc.clock-jump by=-116647609 s
  - at: 13 s
    start: uploadScript
