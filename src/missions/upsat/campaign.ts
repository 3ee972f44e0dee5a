import { hours, lookUp, minutes, toSeconds } from '../../core/index.js';
import type { Truth } from '../../sim/index.js';
import {
  type CampaignPlan,
  type Flight,
  type Invariant,
  LONGEST_CYCLE,
  staysOff,
  type Waiver,
  watchRunTime,
} from '../../spacecraft/index.js';
import { dataCampaign } from './data/campaign.js';

/** Beacons are lost to the quiet after commands by radio, and to a restart of COMMS. */
const LONGEST_GAP = minutes(5);

/** They would not hold for an operator who has switched the transmitter off. */
function campaignInvariants({ world }: Flight): Invariant[] {
  const truth = (name: string): Truth => lookUp('truth', name, world.truth);
  const comms = truth('comms.running');
  const lastSent = truth('radio.lastSent');
  const deaf = lookUp('fault', 'radio.deaf', world.faults.catalogue);
  const isCommsOn = (): boolean => comms.read() === true;
  const commsRunTime = watchRunTime(world, LONGEST_CYCLE, isCommsOn);
  return [
    {
      name: 'sends-beacons',
      about: 'While COMMS runs, it sends a frame at least every 5 minutes',
      recoveryTime: minutes(5),
      check() {
        const gapSeconds = toSeconds(world.now) - (Number(lastSent.read()) || 0);
        const isDue = commsRunTime() > LONGEST_GAP && gapSeconds > toSeconds(LONGEST_GAP);
        return isDue ? 'it has fallen silent' : undefined;
      },
    },
    {
      name: 'hears-the-ground',
      about: 'While COMMS runs, its receiver has lock',
      recoveryTime: hours(2),
      check: () => (deaf.active && isCommsOn() ? 'it is deaf' : undefined),
    },
  ];
}

const AWAKE = ['wakes-up', 'keeps-its-nodes', 'takes-commands', 'keeps-its-link'];
const POWERED = [...AWAKE, 'keeps-power', 'stays-detumbled'];
const ON_THE_AIR = ['keeps-its-radio', 'sends-beacons', 'hears-the-ground', 'keeps-its-link'];
const lineFaults = (node: string): string[] =>
  ['cut', 'noise', 'loss', 'stall'].map((fault) => `${node}-uart.${fault}`);

const WAIVERS: readonly Waiver[] = [
  {
    after: ['eps.dead'],
    breaks: [...POWERED, 'deploys'],
    why: 'The EPS has no redundant unit. Without it nothing is deployed, switched on or shed.',
  },
  {
    after: ['obc.dead', ...staysOff('obc-rail')],
    breaks: AWAKE,
    why: 'There is one OBC, and every packet passes it. The beacons go on.',
  },
  {
    after: ['comms.dead', ...staysOff('comms-rail')],
    breaks: AWAKE,
    why: 'There is one COMMS node.',
  },
  {
    after: ['radio.dead', 'radio.mute', 'radio.weak', 'radio-switch.stuck-off'],
    breaks: ON_THE_AIR,
    why: 'There is one transceiver.',
  },
  {
    after: ['adcs.dead', ...staysOff('adcs-rail')],
    breaks: ['keeps-its-nodes', 'stays-detumbled'],
    why: 'There is one ADCS node.',
  },
  {
    after: [
      'torquers.dead',
      'torquers.reversed',
      'torquers-switch.stuck-off',
      'sensors-switch.stuck-off',
    ],
    breaks: ['stays-detumbled'],
    why: 'Only the coils can stop a tumble, and all sensors share one switch.',
  },
  {
    after: [...lineFaults('eps'), ...lineFaults('comms')],
    breaks: ['takes-commands'],
    why: 'Each node has one line to the OBC, and nothing on it is sent twice.',
  },
  {
    after: lineFaults('adcs'),
    breaks: ['keeps-one-time', 'stays-detumbled'],
    why: 'The ADCS has one line to the OBC. While it is silent the EPS cycles it, and its wheel runs down.',
  },
  {
    after: ['sun-sensor.offset', 'gyro.noise'],
    breaks: ['stays-detumbled'],
    why: 'There is one gyro and one Sun sensor. Steering by a wrong one winds up the wheel.',
  },
  {
    after: [
      'antenna.primary-open',
      'probe-*.primary-open',
      ...staysOff('antenna-switch'),
      ...staysOff('probe-*-switch'),
    ],
    breaks: ['deploys', 'keeps-its-link'],
    why: 'Each thread has one resistor, behind one switch.',
  },
  {
    after: ['antenna-switch.stuck-on', 'probe-*-switch.stuck-on'],
    breaks: ['quiet-after-ejection', 'burns-briefly', ...POWERED],
    why: 'No second switch stands in series with that of a burn resistor.',
  },
  {
    after: ['eps.hang'],
    breaks: ['burns-briefly'],
    why: 'Only software ends a burn, so one in which the EPS hangs lasts until its watchdog bites.',
  },
  {
    after: ['*-rail.stuck-on'],
    breaks: ['quiet-after-ejection'],
    why: 'Only the EPS counts the 30 minutes. A node that has power starts its work.',
  },
  {
    after: ['radio-switch.stuck-on + radio.deaf'],
    breaks: ['hears-the-ground'],
    why: 'A deaf receiver looks like a quiet ground, so the rail of COMMS is cycled only after a day.',
  },
  {
    after: ['battery.leak'],
    breaks: [...POWERED, 'deploys'],
    why: 'No switch stands between the battery and a leak.',
  },
  {
    after: ['tracker*.dead', 'panel-*.open', 'panel-*.degraded'].map(
      (loss) => `${loss} + battery.drained`,
    ),
    isPermanent: true,
    breaks: ['keeps-power', 'stays-detumbled'],
    why: 'Three panels do not recharge a flat battery far enough to switch the ADCS on again.',
  },
  {
    after: ['battery-voltage.*'],
    breaks: [...POWERED, 'deploys'],
    why: 'There is one voltage sensor. While it reads what a battery could, loads are shed or charging stops by it.',
  },
  {
    after: ['battery.resistance', 'battery.worn'],
    breaks: [...POWERED, 'deploys'],
    why: 'There is one battery, and one that cannot carry the load drops the bus.',
  },
];

export const campaign: CampaignPlan = {
  duration: minutes(60),
  faults: {
    'antenna*': { isOfEjection: true },
    'probe-*-switch.*': { isOfEjection: true },
    'probe-*.primary-open': { isOfEjection: true },
    'probe-*.reads-*': { isOfEjection: true },
    'body.tumble': { args: { rate: [0, 10] } },
    '*.reset': { every: [minutes(2), minutes(30)] },
    'thermal.cold-soak': { args: { to: [-10, 10] } },
  },
  commands: [
    'eps.powerCycle',
    'eps.powerOn',
    'adcs.powerOn',
    'adcs.powerCycle',
    'adcs.powerOff device=gps',
    'adcs.setPoint',
    'comms.restartRadio',
    'comms.transmitterOn',
    'comms.setPattern',
    ...dataCampaign.commands,
    (random) =>
      `${random.pick(['obc', 'eps', 'adcs', 'comms'])}.reportHousekeeping structure=${1 + random.below(10)}`,
  ],
  probe: {
    commands: ['obc.ping', 'eps.ping', 'comms.ping'],
    within: minutes(2),
    needs: 'wakes-up',
    // UPSat's own firmware follows each pong with a refusal, since it forgets to set a status.
    isAnswered: ({ completed, failures }) => completed || failures.includes('not-set'),
  },
  activities: dataCampaign.activities,
  invariants: (flight) => [...campaignInvariants(flight), ...dataCampaign.invariants(flight)],
  limits: [...WAIVERS, ...dataCampaign.limits],
};
