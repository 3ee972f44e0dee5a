import { bool, u8, u16, u32 } from '../../../core/index.js';
import { enumerationOf, health } from '../../../flight/index.js';

export const UNITS = ['pump', 'valves', 'camera'] as const;
export type UnitName = (typeof UNITS)[number];
const unit = enumerationOf(UNITS);

const parameters = {
  experiment: { type: u8, about: 'The experiment that was last begun, 1 to 3' },
  isRunning: { type: bool, about: 'Whether it is under way at this moment' },
  elapsed: { type: u32, unit: 's', about: 'How much of its 72 hours it has run' },
  images: { type: u16, about: 'How many images it has stored' },
  pumpStatus: { type: health, about: 'The pump' },
  valvesStatus: { type: health, about: 'The valves' },
  cameraStatus: { type: health, about: 'The camera' },
} as const;

export const dictionary = {
  parameters,
  events: {
    pumpSuspect: { severity: 'low', about: 'The pump does not answer' },
    valvesSuspect: { severity: 'low', about: 'The valves do not answer' },
    cameraSuspect: { severity: 'low', about: 'The camera does not answer' },
    unitFailed: { severity: 'high', about: 'A unit stays silent, so no experiment can run' },
    experimentBegun: {
      severity: 'info',
      about: 'An experiment has begun',
      data: { experiment: u8 },
    },
    experimentResumed: {
      severity: 'low',
      about: 'An experiment goes on after a gap',
      data: { experiment: u8, gapSeconds: u32 },
    },
    experimentEnded: {
      severity: 'info',
      about: 'An experiment has run its time',
      data: { experiment: u8 },
    },
  },
  functions: {
    restartUnit: { about: 'Power-cycle one unit', args: { unit } },
  },
} as const;
