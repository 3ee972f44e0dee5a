// What each slot takes on its processor, in microseconds. These are estimates for a Cortex-M3 at
// 32 MHz (EPS) and Cortex-M4s at 168 MHz. The original's measurements were not published.
import type { Timetable } from '../../flight/index.js';
import type { TaskCost } from '../../sim/index.js';
import type { adcsTable, commsTable, epsTable, obcTable } from './timetables.js';

type CostsOf<Table extends Timetable> = Readonly<Record<Table['background'], TaskCost>>;

const COMMON = {
  watchdog: [6, 12],
  heartbeat: [90, 180],
  adc: [36, 56],
  'processor-check': [110, 240],
} as const;

export const epsCosts: CostsOf<typeof epsTable> = {
  ...COMMON,
  link: [220, 1400],
  currents: [340, 440],
  voltages: [290, 380],
  temperature: [400, 720],
  'pwm-update': [560, 790],
  'pwm-apply': [440, 620],
  'module-status': [120, 850],
  switches: [85, 220],
  'error-check': [210, 690],
  'error-report': [22, 180],
};

export const adcsCosts: CostsOf<typeof adcsTable> = {
  ...COMMON,
  link: [110, 900],
  imu: [370, 420],
  magnetometer: [30, 290],
  temperature: [240, 440],
  gps: [30, 240],
  'sun-sensor': [150, 190],
  health: [130, 660],
  time: [36, 140],
  tle: [12, 40],
  sgp4: [3200, 3600],
  references: [4300, 5000],
  determination: [220, 1900],
  control: [320, 590],
  actuators: [95, 200],
};

const housekeeping: TaskCost = [12, 70];

export const obcCosts: CostsOf<typeof obcTable> = {
  ...COMMON,
  link: [22, 140],
  idle: [100, 620],
  schedule: [60, 380],
  battery: [44, 80],
  housekeeping1: housekeeping,
  housekeeping2: housekeeping,
  housekeeping3: housekeeping,
  housekeeping4: housekeeping,
  housekeeping5: housekeeping,
  housekeeping6: housekeeping,
  housekeeping7: housekeeping,
};

export const commsCosts: CostsOf<typeof commsTable> = {
  ...COMMON,
  link: [22, 120],
  transmitter: [12, 70],
  beacon: [12, 70],
  health: [44, 280],
};
