import { bool, enumeration, f32, seconds, u8 } from '../../../core/index.js';
import type { CommandGroup } from '../commands.js';
import type { NodeName } from '../wire.js';
import { ADCS_SETTINGS } from './adcs-table.js';
import { attitudeCommands, attitudeMode, coilCommands } from './commands/attitude.js';
import { pictureCommands } from './commands/pictures.js';
import { scriptCommands } from './commands/scripts.js';
import { lockCommands, polarity, tetherCommands } from './commands/tether.js';

export { ADCS_SETTINGS };

const status = enumeration(u8, { ok: 0, silent: 1, frozen: 2 });
const part = { type: f32, initial: 0, about: 'Of the estimated attitude; all 0 for none' } as const;
const excess = {
  type: f32,
  unit: 'nT',
  about: 'How much further its field is from the model than the other’s',
} as const;

const ATTITUDE_STATE = {
  attitudeControl: {
    id: 130,
    type: attitudeMode,
    about: 'What the attitude loop is in fact doing',
  },
  isMeasuring: { id: 147, type: bool, about: 'Whether the attitude loop runs' },
  rate: { id: 131, type: f32, unit: '°/s', about: 'How fast the satellite turns' },
  rateZ: { id: 132, type: f32, unit: '°/s', about: 'Its spin about Z' },
  qw: { id: 133, ...part },
  qx: { id: 134, ...part },
  qy: { id: 135, ...part },
  qz: { id: 136, ...part },
  pointingError: { id: 137, type: f32, unit: '°', about: 'From the camera’s axis to the place' },
  targetElevation: {
    id: 138,
    type: f32,
    unit: '°',
    about: 'Of the satellite, seen from the place',
  },
  targetSunElevation: { id: 139, type: f32, unit: '°', about: 'Of the Sun, seen from the place' },
  gyroStatus: { id: 140, type: status, about: 'Of the gyro' },
  magnetometer1Status: { id: 141, type: status, about: 'Of the first magnetometer' },
  magnetometer2Status: { id: 142, type: status, about: 'Of the second magnetometer' },
  sunSensorStatus: { id: 143, type: status, about: 'Of the sun sensors, when last in sunlight' },
  magnetometer1Excess: { id: 144, ...excess },
  magnetometer2Excess: { id: 145, ...excess },
  fieldError: {
    id: 146,
    type: f32,
    unit: 'nT',
    about: 'From the model’s field strength to the nearer magnetometer’s',
  },
} as const;

const PAYLOAD_STATE = {
  isReeling: { id: 150, type: bool, about: 'Whether the reel’s motor is switched on' },
  reeledLength: {
    id: 151,
    type: f32,
    unit: 'm',
    initial: 0,
    about: 'By the motor’s time, since boot',
  },
  polarity: { id: 152, type: polarity, about: 'Of the tether, as commanded' },
  tetherVolts: { id: 153, type: f32, unit: 'V', about: 'Of the tether, as last measured' },
  tetherCurrent: { id: 154, type: f32, unit: 'µA', about: 'Through the tether, as last measured' },
  isVoltageMissing: {
    id: 155,
    type: bool,
    about: 'Whether the supply fails to follow the polarity',
  },
  scriptsRunning: { id: 156, type: u8, about: 'Scripts under way' },
} as const;

const ACTUATOR_STATE = {
  isReelLockOpen: { id: 100, type: bool, about: 'By its switch' },
  isEndMassLockOpen: { id: 101, type: bool, about: 'By its switch' },
  isBurning: { id: 102, type: bool, about: 'Whether a lock is being opened' },
  deadPulses: { id: 103, type: u8, about: 'Pulses in a row that drew no current in the coils' },
} as const;

const CAMERA_STATE = {
  pictures: { id: 100, type: u8, about: 'Pictures in RAM' },
} as const;

/** What attitude control, tether, camera and scripts add to each node's dictionary. */
export const INSTRUMENTS = {
  cdhs: {
    parameters: { ...ADCS_SETTINGS, ...ATTITUDE_STATE, ...PAYLOAD_STATE },
    events: {
      gyroSuspect: { id: 100, severity: 'medium', about: 'The gyro is silent or frozen' },
      magnetometerSuspect: {
        id: 101,
        severity: 'medium',
        about: 'A magnetometer is silent or frozen',
      },
      sunSensorSuspect: {
        id: 102,
        severity: 'medium',
        about: 'The sun sensors are silent or frozen',
      },
      magnetometer1Wrong: {
        id: 103,
        severity: 'medium',
        about: 'The first magnetometer reads wrong',
      },
      magnetometer2Wrong: {
        id: 104,
        severity: 'medium',
        about: 'The second magnetometer reads wrong',
      },
      fieldDisturbed: {
        id: 105,
        severity: 'medium',
        about: 'Neither magnetometer sees the model’s field',
      },
      spinTooFast: {
        id: 106,
        severity: 'high',
        about: 'The rate nears the end of the gyro’s range',
      },
      voltageMissing: {
        id: 107,
        severity: 'medium',
        about: 'The high-voltage supply gives nothing',
      },
      scriptFailed: { id: 108, severity: 'low', about: 'A script has ended in an error' },
    },
    housekeeping: {
      adcs: {
        id: 710,
        about: 'The state of attitude control',
        period: seconds(5),
        parameters: [
          'attitudeMode',
          'magnetometer',
          ...Object.keys(ATTITUDE_STATE),
        ] as readonly string[],
      },
      payload: {
        id: 730,
        about: 'The state of tether and scripts',
        period: seconds(10),
        parameters: Object.keys(PAYLOAD_STATE),
      },
    },
  },
  eps: {
    parameters: ACTUATOR_STATE,
    events: {
      lockStuck: {
        id: 100,
        severity: 'high',
        about: 'A lock is still shut after both its resistors',
      },
      torquersSilent: { id: 101, severity: 'medium', about: 'Pulses draw no current in the coils' },
    },
    housekeeping: {
      actuators: {
        id: 731,
        about: 'The state of the payload’s locks and the torquers',
        period: seconds(30),
        parameters: Object.keys(ACTUATOR_STATE),
      },
    },
  },
  camera: {
    parameters: CAMERA_STATE,
    events: {},
    housekeeping: {
      album: {
        id: 750,
        about: 'What the camera holds',
        period: seconds(30),
        parameters: Object.keys(CAMERA_STATE),
      },
    },
  },
} as const;

export const INSTRUMENT_COMMANDS: Readonly<
  Record<Exclude<NodeName, 'com'>, readonly CommandGroup[]>
> = {
  cdhs: [attitudeCommands, tetherCommands, scriptCommands],
  eps: [coilCommands, lockCommands],
  camera: [pictureCommands],
};
