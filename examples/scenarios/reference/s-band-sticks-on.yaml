# At 12.1 s: a radio has sent, against an order that was acknowledged
version: 1
mission: reference
monitors: standard
seed: 131206
commissioned: true
for: 13 s
breaks: stays-silent
steps:
  - at: 10 s
    inject: s-band-switch.stuck-on
  - at: 11 s
    send: comms.stopTransmitting
