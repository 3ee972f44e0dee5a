# At 2711.1 s: comms is not running
version: 1
mission: upsat
monitors: standard
seed: 104728
commissioned: true
for: 2712 s
breaks: keeps-its-nodes
steps:
  - at: 10 s
    inject: comms-rail.stuck-on
  - at: 11 s
    inject: comms-rail.latch-up
