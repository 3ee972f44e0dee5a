# Noise on the line from the GPS left the clocks nearly a second off
version: 1
mission: reference
monitors: standard
seed: 400392
commissioned: true
for: 4502 s
breaks: keeps-time
steps:
  - at: 139 s
    inject: gps-uart.noise rate=0.02
