import { hours, lookUp, minutes } from '../../core/index.js';
import {
  type CampaignPlan,
  type Flight,
  type Invariant,
  staysOff,
  type Waiver,
} from '../../spacecraft/index.js';

const MOST_POINTING_ERROR_DEG = 20;
const NODES = ['obc', 'eps', 'adcs', 'comms'];

/** It takes up to two orbits, which is too long to ask of a row of the FMEA. */
function pointsAtNadir({ world }: Flight): Invariant {
  const mode = lookUp('truth', 'satellite.mode', world.truth);
  const error = lookUp('truth', 'body.nadirError', world.truth);
  const adcs = lookUp('truth', 'adcs.running', world.truth);
  return {
    name: 'points-at-nadir',
    about: `In nominal mode, while the ADCS runs, +X is within ${MOST_POINTING_ERROR_DEG}° of nadir`,
    recoveryTime: hours(6),
    check() {
      if (mode.read() !== 'nominal' || adcs.read() === false) return undefined;
      const errorDeg = Number(error.read());
      return errorDeg < MOST_POINTING_ERROR_DEG ? undefined : `it is ${errorDeg.toFixed(0)}° off`;
    },
  };
}

const ATTITUDE = ['stays-detumbled', 'points-at-nadir'];
const SERVICE = ['keeps-its-nodes', 'wakes-up', 'takes-commands', 'keeps-its-link'];
/** An MPPT has one meter of each kind, and one that is misled by it draws little or nothing. */
const LOSES_A_PANEL = [
  ...['tracker*.dead', 'tracker*.stuck', 'tracker*-current.*', 'tracker*-voltage.*'],
  ...['panel-*.open', 'panel-*.degraded'],
];

const WAIVERS: readonly Waiver[] = [
  {
    after: ['eps.dead', 'battery.leak', 'heater-switch.stuck-on', 'antenna*-switch.stuck-on'],
    breaks: ['deploys', 'keeps-power', ...SERVICE, ...ATTITUDE],
    why: 'There is one EPS, and no second switch against a load that is larger than the panels.',
  },
  {
    after: ['battery-voltage.*'],
    breaks: ['deploys', 'keeps-power', ...SERVICE, ...ATTITUDE],
    why: 'There is one voltage sensor. While it reads what a battery could, loads are shed or charging stops by it.',
  },
  {
    after: ['battery.resistance', 'battery.worn'],
    breaks: ['deploys', 'keeps-power', ...SERVICE, ...ATTITUDE],
    why: 'There is one battery, and one that cannot carry the load drops the bus.',
  },
  {
    after: LOSES_A_PANEL.map((loss) => `${loss} + battery.drained`),
    isPermanent: true,
    breaks: ['keeps-power'],
    why: 'Three panels give no more than EPS, OBC, COMMS and the heater take, so nothing is left to charge with.',
  },
  {
    after: LOSES_A_PANEL,
    breaks: ATTITUDE,
    why: 'Both Sun sensors read the same four panels. Steering by a wrong Sun winds up the wheel.',
  },
  {
    after: ['obc.dead', 'comms.dead', ...staysOff('obc-rail'), ...staysOff('comms-rail')],
    breaks: SERVICE,
    why: 'No node has a redundant unit.',
  },
  {
    after: ['adcs.dead', ...staysOff('adcs-rail')],
    breaks: ['keeps-its-nodes', ...ATTITUDE],
    why: 'No node has a redundant unit.',
  },
  {
    after: ['eps-uart.*', 'comms-uart.*'],
    breaks: ['takes-commands'],
    why: 'Each node has one line to the OBC, and nothing is sent twice.',
  },
  {
    after: ['adcs-uart.*'],
    breaks: ['keeps-one-time', 'points-at-nadir'],
    why: 'The ADCS has one line to the OBC, by which it is told the time, and when to point.',
  },
  {
    after: ['radio.dead', 'radio.mute', 'radio.weak', 'radio-switch.stuck-off'],
    breaks: ['keeps-its-radio', 'keeps-its-link'],
    why: 'There is one transceiver.',
  },
  {
    after: ['antenna*.primary-open', ...staysOff('antenna*-switch')],
    breaks: ['deploys', 'keeps-its-link'],
    why: 'Each half of the antenna has one resistor.',
  },
  {
    after: [
      'obc-rail.stuck-on',
      'adcs-rail.stuck-on',
      'comms-rail.stuck-on',
      'science-rail.stuck-on',
      'antenna*-switch.stuck-on',
    ],
    breaks: ['quiet-after-ejection'],
    why: 'No second switch is in series.',
  },
  {
    after: ['heater', 'antenna*', 'wheel', 'coils', 'radio'].map(
      (load) => `${load}-switch.stuck-on`,
    ),
    breaks: ['fails-safe'],
    why: 'A shutdown cannot open a switch that is stuck.',
  },
  {
    after: ['antenna*-switch.stuck-on', 'eps.hang'],
    breaks: ['burns-briefly'],
    why: 'Only software ends a burn. A guard cannot act in a processor that hangs, so the watchdog must.',
  },
  {
    after: [
      'coils-switch.stuck-on + coils.hang',
      'coils-switch.stuck-on + coils.latch-up',
      'coils-switch.stuck-on + coils.stuck-on',
      'wheel-switch.stuck-on + wheel.runaway',
    ],
    breaks: ATTITUDE,
    why: 'What needs a power cycle cannot have one through a switch that is stuck.',
  },
  {
    after: ['coils.dead', 'coils.open', 'coils.reversed', ...staysOff('coils-switch')],
    breaks: ATTITUDE,
    why: 'It has two coils, and needs both.',
  },
];

export const campaign: CampaignPlan = {
  duration: minutes(35),
  faults: {
    // A crystal is off by 100 ppm at most, and the oscillator that stands in for one by 1 %.
    '*.clock-drift': { args: { ppm: [-10_000, 10_000] } },
    'antenna*': { isOfEjection: true },
    'body.tumble': { args: { rate: [0, 10] } },
    '*.reset': { every: [minutes(2), minutes(30)] },
    'thermal.cold-soak': { args: { to: [-10, 10] } },
  },
  commands: [
    'obc.enterSafeMode cause=ground',
    'obc.leaveSafeMode',
    'obc.restartNode',
    'eps.powerCycle',
    'eps.restartThermometer',
    'eps.setBounds',
    'adcs.swapSensor',
    'adcs.restartWheel',
    'comms.restartRadio',
    'comms.setPattern',
    (random) => `${random.pick(NODES)}.reportHousekeeping structure=${1 + random.below(11)}`,
  ],
  probe: {
    commands: ['obc.ping', 'eps.ping', 'comms.ping'],
    within: minutes(2),
    needs: 'wakes-up',
  },
  invariants: (flight) => [pointsAtNadir(flight)],
  limits: WAIVERS,
};
