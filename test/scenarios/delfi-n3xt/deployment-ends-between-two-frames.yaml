# At 880.1 s: no radio transmits
version: 1
mission: delfi-n3xt
monitors: standard
seed: 109114
commissioned: false
for: 881 s
breaks: sends-frames
steps:
  - at: 10 s
    send: reset
  - at: 135 s
    inject: obc-a.sda-lock-up
