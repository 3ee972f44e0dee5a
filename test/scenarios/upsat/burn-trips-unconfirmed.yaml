# At 3906.1 s: antenna is stowed
version: 1
mission: upsat
monitors: standard
seed: 108231
commissioned: false
for: 3907 s
breaks: deploys
steps:
  - at: 1 s
    inject: antenna.reads-deployed
  - at: 2 s
    inject: antenna-switch.latch-up
