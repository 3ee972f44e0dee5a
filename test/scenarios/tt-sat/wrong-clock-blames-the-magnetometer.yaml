# In safe mode a wrong clock had the sound magnetometer given up, for a spare that is off for good
version: 1
mission: tt-sat
monitors: standard
seed: 500704
commissioned: true
for: 1182 s
breaks: keeps-its-sensors
steps:
  - at: 1 s
    inject: magnetometer2-switch.stuck-off
  - at: 2 s
    inject: obc.task-short task=housekeeping5
  - at: 3 s
    inject: obc.clock-jump by=15181895 s
