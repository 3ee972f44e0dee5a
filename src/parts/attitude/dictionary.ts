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
} from '../../core/layout/index.js';
import { health } from '../../flight/runtime/entries.js';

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
    type: enumeration(u8, { off: 0, detumble: 1, sun: 2, nadir: 3 }),
    about: 'What the controller is doing',
  },
  rate: {
    type: f32,
    unit: '°/s',
    limits: { low: 0, high: 3 },
    about: 'How fast the satellite turns',
  },
  pointingError: {
    type: f32,
    unit: '°',
    limits: { low: 0, high: 30 },
    about: 'By its own estimate; NaN unless it points',
  },
  qw: { ...part },
  qx: { ...part },
  qy: { ...part },
  qz: { ...part },
  gyroStatus: { type: health, about: 'The gyro' },
  magnetometer1Status: { type: health, about: 'The first magnetometer' },
  magnetometer2Status: { type: health, about: 'The second magnetometer' },
  sunSensorStatus: {
    type: health,
    about: 'The sun sensors, while the model says that the Sun is up',
  },
  wheelStatus: { type: health, about: 'The wheel' },
  magnetometer: {
    type: enumeration(u8, { first: 0, second: 1 }),
    writable: true,
    about: 'The one in use',
  },
  magnetometer1Excess: { ...excess, about: 'How much further from the model it is than the other' },
  magnetometer2Excess: { ...excess, about: 'How much further from the model it is than the other' },
  fieldError: {
    type: f32,
    unit: 'nT',
    about: 'How far even the better magnetometer is from the model',
  },
  wheelMomentum: { type: f32, unit: 'mNms', about: 'What the wheel holds' },
  wheelError: { type: f32, unit: 'mNms', about: 'How far the wheel has strayed from its orders' },
  unitsTripped: { type: u8, about: 'A bit for each unit whose switch has tripped' },
  tripsDue: { type: u8, about: 'Tripped units that have not been given up' },
  tumbleTime: {
    type: u16,
    unit: 's',
    about: 'For which a tumble has not slowed, since the torquers’ last restart',
  },
  torquerRestarts: { type: u16, about: 'Since a tumble last slowed' },
  isSunlit: { type: bool, about: 'Whether the model has it in full sunlight' },
  fieldStatus: { type: health, about: 'The magnetometer that is in use' },
  misfit: {
    type: u8,
    unit: '%',
    about: 'How much of the last two minutes the Sun or the field did not fit the estimate',
  },
} as const;

export const dictionary = {
  parameters,
  events: {
    gyroSuspect: { severity: 'low', about: 'The gyro is silent or frozen' },
    gyroFailed: { severity: 'high', about: 'The gyro stays silent or frozen' },
    magnetometer1Suspect: { severity: 'low', about: 'The first magnetometer is silent or frozen' },
    magnetometer1Failed: { severity: 'medium', about: 'The first magnetometer cannot be used' },
    magnetometer2Suspect: { severity: 'low', about: 'The second magnetometer is silent or frozen' },
    magnetometer2Failed: { severity: 'medium', about: 'The second magnetometer cannot be used' },
    sunSensorSuspect: {
      severity: 'low',
      about: 'The sun sensors are silent or frozen in sunlight',
    },
    sunSensorFailed: { severity: 'high', about: 'The sun sensors stay silent or frozen' },
    wheelSuspect: { severity: 'low', about: 'The wheel is silent, or does not follow its orders' },
    wheelFailed: { severity: 'high', about: 'The wheel cannot be used' },
    wheelLost: { severity: 'high', about: 'There is no wheel to point with' },
    stillTumbling: { severity: 'low', about: 'A tumble does not slow, so the torquers may hang' },
    torquersLost: { severity: 'high', about: 'Their own switch does not bring them back' },
    fieldDisturbed: { severity: 'medium', about: 'Both magnetometers are far from the model' },
    torquersFailed: { severity: 'high', about: 'The field stays disturbed' },
    unitTripped: { severity: 'low', about: 'A unit’s switch has tripped' },
    sensorsSilent: {
      severity: 'medium',
      about: 'Neither a power cycle nor a redundant unit has brought the gyro or the field back',
    },
    fieldLost: { severity: 'high', about: 'Neither magnetometer can be used' },
    attitudeLost: { severity: 'high', about: 'The sensors do not agree on an attitude' },
  },
  functions: {
    restartUnit: { about: 'Power-cycle one unit', args: { unit } },
    disableUnit: {
      about: 'Switch a unit off, until the next reset',
      args: { unit },
      dangerous: true,
    },
    rearmUnits: { about: 'Power-cycle each unit whose switch has tripped' },
    loadOrbit: { about: 'Replace the orbit that the models use', args: { tle: text(u16) } },
  },
} as const;
