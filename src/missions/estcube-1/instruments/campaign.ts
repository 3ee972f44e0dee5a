import { lookUp, minutes, type Random } from '../../../core/index.js';
import type { CampaignPlan, Flight, Invariant } from '../../../spacecraft/index.js';

/** What a power cycle ends, in the sensors that can be checked in the shadow too. */
const SENSOR_FAULTS = ['gyro', 'magnetometer1', 'magnetometer2'].flatMap((sensor) =>
  ['hang', 'stuck', 'latch-up'].map((fault) => `${sensor}.${fault}`),
);

function revivesItsSensors({ world }: Flight): Invariant {
  const faults = SENSOR_FAULTS.map((name) => lookUp('fault', name, world.faults.catalogue));
  const supply = lookUp('part', 'sensors-switch', world.parts);
  return {
    name: 'revives-its-sensors',
    about: 'While they are switched on, no gyro or magnetometer stays hung or frozen',
    recoveryTime: minutes(15),
    check() {
      const fault = faults.find(({ active }) => active !== undefined);
      return fault && supply.options.isPowered?.() === true ? `${fault.name} lasts` : undefined;
    },
  };
}

const setPeriod = (random: Random): string =>
  `set parameterId=${random.pick(['determine', 'detumble', 'point', 'spin'])}Period value=${random.pick([300, 400, 1000, 4000])}`;

/** What attitude control, tether, camera and scripts add to the mission's plan. */
export const INSTRUMENT_CAMPAIGN = {
  faults: { 'body.tumble': { args: { rate: [0, 60] } } },
  commands: [
    'setAttitudeMode',
    'pointAt',
    'testCoils',
    'eps.setCoils',
    'restartSensors',
    setPeriod,
    'setPolarity',
    'setEmitter',
    'setGround',
    'getHighVoltage',
    'openLock',
    'reel',
    'stopReel',
    'takePicture',
    (random) => `deletePicture path=/${random.pick([1, 2, 3, 4])}.pgm`,
    'stopScripts',
  ],
  invariants: (flight) => [revivesItsSensors(flight)],
  limits: [
    {
      after: ['sensors-switch.stuck-on'],
      breaks: ['revives-its-sensors'],
      why: 'All attitude sensors share one switch, and one that cannot open restarts none of them.',
    },
  ],
} satisfies CampaignPlan;
