import {
  bool,
  bounded,
  calibrated,
  enumeration,
  f32,
  i16,
  seconds,
  u8,
  u32,
} from '../../core/index.js';
import { firmwareRejected, SYSTEM_PARAMETERS } from '../../protocol/index.js';
import { addresses, probes } from './addresses.js';

export type ChannelStatus = 'NOMINAL' | 'TIMEOUT' | 'DISABLED';

const status = enumeration<ChannelStatus>(u8, { NOMINAL: 0, TIMEOUT: 1, DISABLED: 2 });
const celsius = { type: f32, unit: '°C' };
const temperature = { ...celsius, limits: { low: -40, high: 50 } };
const deviation = { ...celsius, limits: { low: -1.5, high: 1.5 } };

const parameters = {
  t1: { id: 0, ...temperature, about: 'Sensor 1; NaN unless it is nominal' },
  t2: { id: 1, ...temperature, about: 'Sensor 2; NaN unless it is nominal' },
  tDelta: { id: 2, ...celsius, limits: { low: -20, high: 20 }, about: 'Sensor 1 less sensor 2' },
  t1Status: { id: 3, type: status, writable: true, about: 'Sensor 1; DISABLED switches it off' },
  t2Status: { id: 4, type: status, writable: true, about: 'Sensor 2; DISABLED switches it off' },
  bothStatus: { id: 5, type: status, about: 'The worse of the two statuses' },
  temperature: {
    id: 6,
    ...temperature,
    about: 'What the bench stands by: the mean of its nominal sensors',
  },
  tMcu: {
    id: 7,
    ...temperature,
    type: calibrated(i16, { countsPerUnit: 100 }),
    about: 'The processor’s own sensor; NaN without a reading',
  },
  bootCount: { id: 8, type: u32, about: 'How often the bench has booted' },
  tMedian: {
    id: 9,
    ...temperature,
    about: 'The median of the nominal sensors and the processor’s',
  },
  t1Deviation: { id: 10, ...deviation, about: 'Sensor 1 less the median' },
  t2Deviation: { id: 11, ...deviation, about: 'Sensor 2 less the median' },
} as const;

/** For a sheet that takes the processor's sensor as a third opinion. They are in no report. */
const voting = {
  tMcuDeviation: { id: 15, ...celsius, about: 'The processor’s sensor less the median' },
  sensorsInUse: { id: 16, type: u8, about: 'How many of the two sensors are nominal' },
  hasSpare: { id: 17, type: bool, about: 'Whether a monitor has had a sensor disabled' },
  isVoting: {
    id: 18,
    type: bool,
    writable: true,
    about: 'Whether the median stands in for a mean that strays from it',
  },
} as const;

const correction = {
  type: bounded(f32, { min: -5, max: 5 }),
  unit: '°C',
  writable: true,
  initial: 0,
} as const;

/** Loaded at boot, and kept by `saveConfiguration`. */
const configuration = {
  t1Correction: { id: 12, ...correction, about: 'Added to what sensor 1 reads' },
  t2Correction: { id: 13, ...correction, about: 'Added to what sensor 2 reads' },
  fallbackResets: {
    id: 14,
    type: bounded(u8, { min: 2, max: 255 }),
    writable: true,
    initial: 6,
    about: 'How many resets in a row bring the fallback',
  },
} as const;

export const dictionary = {
  parameters: { ...parameters, ...configuration, ...voting, ...probes },
  addresses,
  events: {
    sensor1Suspect: { id: 1, severity: 'low', about: 'Sensor 1 is silent or implausible' },
    sensor2Suspect: { id: 2, severity: 'low', about: 'Sensor 2 is silent or implausible' },
    sensor1Failed: { id: 3, severity: 'medium', about: 'Sensor 1 stays silent or implausible' },
    sensor2Failed: { id: 4, severity: 'medium', about: 'Sensor 2 stays silent or implausible' },
    sensorsDisagree: { id: 5, severity: 'low', about: 'The two sensors disagree' },
    sensorsStillDisagree: { id: 6, severity: 'high', about: 'The two sensors go on disagreeing' },
    overheating: { id: 7, severity: 'high', about: 'The board is too hot' },
    majorityLost: { id: 64, severity: 'high', about: 'No two sensors in use agree' },
    mcuOutvoted: { id: 65, severity: 'low', about: 'Both sensors disagree with the processor’s' },
    memoryDamaged: {
      id: 128,
      severity: 'medium',
      about: 'Stored data was mended or lost, or a block was given up',
      data: {
        memory: enumeration(u8, { flash: 0, fram: 1 }),
        damage: enumeration(u8, { mended: 0, lost: 1, 'bad-block': 2 }),
      },
    },
    firmwareRejected: { id: 130, ...firmwareRejected },
    fallbackEntered: {
      id: 129,
      severity: 'high',
      about: 'The bench keeps resetting, so it runs on its sheet and its defaults alone',
      data: { resets: u8 },
    },
  },
  functions: {
    restartSensor: {
      about: 'Power-cycle one sensor',
      args: { sensor: bounded(u8, { min: 1, max: 2 }) },
    },
    restartSensors: { about: 'Power-cycle each sensor that is not disabled' },
    retrySensors: { about: 'Enable what monitors have disabled, power-cycle both, and vote' },
    restartSystem: { about: 'Reset the computer', dangerous: true },
    saveConfiguration: { about: 'Keep the corrections and fallbackResets as they now are' },
    restoreDefaults: { about: 'Set the configuration to its defaults, without saving it' },
  },
  housekeeping: {
    status: {
      id: 1,
      about: 'Every parameter but those of the configuration, the vote and the probes',
      period: seconds(1),
      parameters: [...Object.keys(parameters), ...Object.keys(SYSTEM_PARAMETERS)],
    },
  },
} as const;
