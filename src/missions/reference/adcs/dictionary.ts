import {
  bool,
  calibrated,
  enumeration,
  f32,
  i16,
  text,
  u8,
  u16,
  type ValueOf,
} from '../../../core/layout/index.js';
import { seconds } from '../../../core/time.js';
import { defineDictionary } from '../../../protocol/dictionary.js';
import { definePus } from '../../../protocol/pus/profile.js';
import {
  APIDS,
  COMMON_EVENTS,
  COMMON_FUNCTIONS,
  COMMON_PARAMETERS,
  COMMON_SERVICES,
  health,
  statusReport,
} from '../dictionary.js';

const unit = enumeration(u8, {
  gyro: 0,
  magnetometer1: 1,
  magnetometer2: 2,
  'sun-sensor': 3,
  torquers: 4,
  wheel: 5,
});
export type UnitName = ValueOf<typeof unit>;
export const UNITS = [...unit.labels.keys()] as readonly UnitName[];

const part = {
  type: calibrated(i16, { countsPerUnit: 30_000 }),
  about: 'The estimated attitude, as a quaternion',
};
const excess = { type: f32, unit: 'nT', limits: { low: -1e5, high: 500 } };

const parameters = {
  control: {
    id: 0,
    type: enumeration(u8, { off: 0, detumble: 1, sun: 2, nadir: 3 }),
    about: 'What the controller is doing',
  },
  rate: {
    id: 1,
    type: f32,
    unit: '°/s',
    limits: { low: 0, high: 3 },
    about: 'How fast the satellite turns',
  },
  pointingError: {
    id: 2,
    type: f32,
    unit: '°',
    limits: { low: 0, high: 30 },
    about: 'By its own estimate; NaN unless it points',
  },
  qw: { id: 3, ...part },
  qx: { id: 4, ...part },
  qy: { id: 5, ...part },
  qz: { id: 6, ...part },
  gyroStatus: { id: 7, type: health, about: 'The gyro' },
  magnetometer1Status: { id: 8, type: health, about: 'The first magnetometer' },
  magnetometer2Status: { id: 9, type: health, about: 'The second magnetometer' },
  sunSensorStatus: {
    id: 10,
    type: health,
    about: 'The sun sensors, while the model says that the Sun is up',
  },
  wheelStatus: { id: 11, type: health, about: 'The wheel' },
  magnetometer: {
    id: 12,
    type: enumeration(u8, { first: 0, second: 1 }),
    writable: true,
    about: 'The one in use',
  },
  magnetometer1Excess: {
    id: 13,
    ...excess,
    about: 'How much further from the model it is than its twin',
  },
  magnetometer2Excess: {
    id: 14,
    ...excess,
    about: 'How much further from the model it is than its twin',
  },
  fieldError: {
    id: 15,
    type: f32,
    unit: 'nT',
    about: 'How far even the better magnetometer is from the model',
  },
  wheelMomentum: { id: 16, type: f32, unit: 'mNms', about: 'What the wheel holds' },
  wheelError: {
    id: 17,
    type: f32,
    unit: 'mNms',
    about: 'How far the wheel has strayed from its orders',
  },
  unitsTripped: { id: 18, type: u8, about: 'A bit for each unit whose switch has tripped' },
  tripsDue: { id: 26, type: u8, about: 'Tripped units that have not been given up' },
  gpsSilence: {
    id: 19,
    type: u16,
    unit: 's',
    about: 'Since the GPS last spoke; 0 while it is off',
  },
  gpsRejections: {
    id: 20,
    type: u16,
    about: 'GPS times in a row that no clock on board agreed with',
  },
  tumbleTime: {
    id: 24,
    type: u16,
    unit: 's',
    about: 'For which a tumble has not slowed, since the torquers’ last restart',
  },
  torquerRestarts: { id: 25, type: u16, about: 'Since a tumble last slowed' },
  isSunlit: { id: 21, type: bool, about: 'Whether the model has it in full sunlight' },
  fieldStatus: { id: 22, type: health, about: 'The magnetometer that is in use' },
  misfit: {
    id: 23,
    type: u8,
    unit: '%',
    about: 'How much of the last two minutes the Sun or the field did not fit the estimate',
  },
} as const;

export const dictionary = defineDictionary({
  name: 'adcs',
  apid: APIDS.adcs,
  parameters: { ...parameters, ...COMMON_PARAMETERS },
  events: {
    gyroSuspect: { id: 1, severity: 'low', about: 'The gyro is silent or frozen' },
    gyroFailed: { id: 2, severity: 'high', about: 'The gyro stays silent or frozen' },
    magnetometer1Suspect: {
      id: 3,
      severity: 'low',
      about: 'The first magnetometer is silent or frozen',
    },
    magnetometer1Failed: {
      id: 4,
      severity: 'medium',
      about: 'The first magnetometer cannot be used',
    },
    magnetometer2Suspect: {
      id: 5,
      severity: 'low',
      about: 'The second magnetometer is silent or frozen',
    },
    magnetometer2Failed: {
      id: 6,
      severity: 'medium',
      about: 'The second magnetometer cannot be used',
    },
    sunSensorSuspect: {
      id: 7,
      severity: 'low',
      about: 'The sun sensors are silent or frozen in sunlight',
    },
    sunSensorFailed: { id: 8, severity: 'high', about: 'The sun sensors stay silent or frozen' },
    wheelSuspect: {
      id: 9,
      severity: 'low',
      about: 'The wheel is silent, or does not follow its orders',
    },
    wheelFailed: { id: 10, severity: 'high', about: 'The wheel cannot be used' },
    wheelLost: { id: 11, severity: 'high', about: 'There is no wheel to point with' },
    stillTumbling: {
      id: 20,
      severity: 'low',
      about: 'A tumble does not slow, so the torquers may hang',
    },
    torquersLost: { id: 21, severity: 'high', about: 'Their own switch does not bring them back' },
    fieldDisturbed: {
      id: 12,
      severity: 'medium',
      about: 'Both magnetometers are far from the model',
    },
    torquersFailed: { id: 13, severity: 'high', about: 'The field stays disturbed' },
    unitTripped: { id: 14, severity: 'low', about: 'A unit’s switch has tripped' },
    gpsSilent: { id: 15, severity: 'low', about: 'The GPS receiver is silent' },
    gpsImplausible: {
      id: 16,
      severity: 'medium',
      about: 'The GPS time agrees with no clock on board',
    },
    sensorsSilent: {
      id: 17,
      severity: 'medium',
      about: 'Neither a power cycle nor a twin has brought the gyro or the field back',
    },
    fieldLost: { id: 18, severity: 'high', about: 'Neither magnetometer can be used' },
    attitudeLost: { id: 19, severity: 'high', about: 'The sensors do not agree on an attitude' },
    ...COMMON_EVENTS,
  },
  functions: {
    ...COMMON_FUNCTIONS,
    restartUnit: { about: 'Power-cycle one unit', args: { unit } },
    disableUnit: {
      about: 'Switch a unit off, until the next reset',
      args: { unit },
      dangerous: true,
    },
    rearmUnits: { about: 'Power-cycle each unit whose switch has tripped' },
    loadOrbit: { about: 'Replace the orbit that the models use', args: { tle: text(u16) } },
  },
  housekeeping: statusReport(parameters, seconds(5)),
});

export const profile = definePus(dictionary, { services: COMMON_SERVICES });
