import { bool, enumeration, keysOf, noted, recordOf, u8 } from '../../../core/index.js';
import { defineDictionary } from '../../../protocol/index.js';
import {
  adcsDictionary as upsat,
  adcsFunctions as upsatFunctions,
  commonEvents,
  defineService,
  FUNCTION_SERVICE,
  i32le,
} from '../../../upsat-bus/flight/index.js';
import { ownCommand, statusOf, timedEvents, timedParameters } from '../entries.js';

/** The name of each pair of sensors, and the stem of its parameters. */
export const PAIRS = {
  imu: 'Imu',
  magnetometer: 'Magnetometer',
  thermometer: 'Thermometer',
  gps: 'Gps',
  'sun-sensor': 'SunSensor',
} as const;
export type PairName = keyof typeof PAIRS;
export const PAIR_NAMES = keysOf(PAIRS);

export const goal = enumeration(u8, { detumble: 1, pointing: 2 });

const inUse = (id: number, pair: string) =>
  ({ id, type: u8, about: `Which ${pair} is in use: 1 or 2` }) as const;
const failing = (id: number, pair: string) =>
  ({ id, type: bool, about: `The ${pair} in use has given nothing good for too long` }) as const;
const failed = (id: number, pair: string) =>
  ({ id, severity: 'medium', about: `The ${pair} in use has failed` }) as const;

export const dictionary = defineDictionary({
  ...upsat.spec,
  parameters: {
    ...upsat.spec.parameters,
    ...timedParameters,
    goal: { id: 100, type: goal, about: 'What the OBC has asked for' },
    isWheelFailing: { id: 101, type: bool, about: 'The wheel is silent, or does not follow' },
    isWheelLost: { id: 102, type: bool, about: 'Three restarts have not helped the wheel' },
    usedImu: inUse(110, 'IMU'),
    usedMagnetometer: inUse(111, 'magnetometer'),
    usedThermometer: inUse(112, 'thermometer'),
    usedGps: inUse(113, 'GPS receiver'),
    usedSunSensor: inUse(114, 'Sun sensor'),
    isImuFailing: failing(120, 'IMU'),
    isMagnetometerFailing: failing(121, 'magnetometer'),
    isThermometerFailing: failing(122, 'thermometer'),
    isGpsFailing: failing(123, 'GPS receiver'),
    isSunSensorFailing: failing(124, 'Sun sensor'),
  },
  events: {
    ...commonEvents,
    ...timedEvents,
    imuFailed: failed(60, 'IMU'),
    magnetometerFailed: failed(61, 'magnetometer'),
    thermometerFailed: failed(62, 'thermometer'),
    gpsFailed: failed(63, 'GPS receiver'),
    sunSensorFailed: failed(64, 'Sun sensor'),
    wheelFailed: { id: 65, severity: 'medium', about: 'The wheel is silent, or does not follow' },
    clockCorrected: {
      id: 66,
      severity: 'low',
      about: 'The clock was off from that of the GPS or the OBC, and has been set',
      data: { by: noted(i32le, { unit: 's' }) },
    },
  },
  housekeeping: {
    ...upsat.spec.housekeeping,
    status: statusOf(
      'goal control rate pointingError isWheelLost usedImu usedMagnetometer usedThermometer usedGps usedSunSensor',
    ),
  },
});

export const adcsFunctions = defineService(FUNCTION_SERVICE, {
  setTle: upsatFunctions.setTle,
  setGoal: ownCommand(['set', 'goal'], 'The OBC sets this from its mode', { goal }),
  swapSensor: ownCommand(['set', 'pair'], 'Switch a sensor off, and its redundant unit on', {
    sensor: enumeration(
      u8,
      recordOf(PAIR_NAMES, (name) => PAIR_NAMES.indexOf(name)),
    ),
  }),
  restartWheel: ownCommand(['reset', 'wheel'], 'Switch the wheel off and on again', {}),
});
