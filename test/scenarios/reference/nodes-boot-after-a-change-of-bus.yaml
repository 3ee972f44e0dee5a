# At 135.1 s: eps.ping does not complete
version: 1
mission: reference
monitors: standard
seed: 126758
commissioned: true
for: 136 s
breaks: takes-commands
steps:
  - at: 10 s
    inject: payload.hang
  - at: 11 s
    inject: can-a.obc-a-cut
  - at: 12 s
    inject: adcs.hang
