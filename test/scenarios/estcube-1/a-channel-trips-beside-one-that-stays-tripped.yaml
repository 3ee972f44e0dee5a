# At 191.1 s: com.ping does not complete
version: 1
mission: estcube-1
monitors: standard
seed: 125997
commissioned: true
for: 192 s
breaks: takes-commands
steps:
  - at: 10 s
    inject: payload-channel.stuck-on
  - at: 11 s
    inject: reel.latch-up
  - at: 71 s
    inject: com-channel.latch-up
