import {
  bool,
  bounded,
  calibrated,
  enumeration,
  f32,
  i8,
  i16,
  type IntegerLayout,
  noted,
  text,
  u8,
  u16,
} from '../../core/layout/index.js';
import { minutes } from '../../core/time.js';
import { defineDictionary } from '../../protocol/dictionary.js';
import { commonEvents, commonParameters, DIAGNOSTICS, words } from '../common-entries.js';
import { FUNCTION_SERVICE, powerCommands, setCommand } from '../dialect/functions.js';
import { STRUCTURE } from '../dialect/housekeeping.js';
import { APP } from '../dialect/ids.js';
import { i16le, i32le, u16le, u32le, withNames } from '../dialect/numbers.js';
import { defineService } from '../dialect/service.js';

const scaled = (raw: IntegerLayout, countsPerUnit: number, unit?: string) => {
  const type = calibrated(raw, { countsPerUnit });
  return (id: number, about: string) => ({ id, type, unit, about }) as const;
};
const angle = scaled(i16le, 100, '°');
const rate = scaled(i16le, 1000, '°/s');
const position = scaled(i16le, 2, 'km');
const spin = scaled(i16le, 1000, 'rad/s');
const field = scaled(i16le, 0.1, 'nT');
const wideField = scaled(i32le, 0.1, 'nT');
const light = scaled(i16le, 100);
const element = scaled(i32le, 100, '°');

/** What the ADCS switches. The wheel shares the torquers' switch. */
export const UNITS = ['sensors', 'gps', 'torquers'] as const;
export type Unit = (typeof UNITS)[number];
export const GPS_STATUS = { off: 0, searching: 1, fixed: 2, silent: 3 } as const;
export const ERRORS = { none: 0, sensors: 1, actuators: 2, tle: 3 } as const;

const ATTITUDE = [
  ...words('roll pitch yaw rollRate pitchRate yawRate'),
  ...words('positionX positionY positionZ'),
] as const;

export const dictionary = defineDictionary({
  name: 'adcs',
  apid: APP.adcs,
  parameters: {
    ...commonParameters,
    roll: angle(0, 'About X, against the orbit’s frame'),
    pitch: angle(1, 'About Y, against the orbit’s frame'),
    yaw: angle(2, 'About Z, against the orbit’s frame'),
    rollRate: rate(3, 'About X'),
    pitchRate: rate(4, 'About Y'),
    yawRate: rate(5, 'About Z'),
    positionX: position(6, 'Inertial, by SGP4'),
    positionY: position(7, 'Inertial, by SGP4'),
    positionZ: position(8, 'Inertial, by SGP4'),
    error: {
      id: 9,
      type: withNames(u8, ERRORS),
      about: 'What keeps it from its work',
    },
    gpsStatus: {
      id: 10,
      type: withNames(u8, GPS_STATUS),
      about: 'The state of the GPS receiver',
    },
    satellites: { id: 11, type: u8, about: 'Satellites in the last fix. Not read: 0' },
    gpsWeek: { id: 12, type: u16le, about: 'The GPS week of the last fix' },
    gpsSeconds: { id: 13, type: u32le, unit: 's', about: 'Its time within that week' },
    celsius: scaled(i16le, 100, '°C')(14, 'Of the board'),
    gyroX: spin(15, 'The gyro'),
    gyroY: spin(16, 'The gyro'),
    gyroZ: spin(17, 'The gyro'),
    fieldX: field(18, 'Magnetometer 1'),
    fieldY: field(19, 'Magnetometer 1'),
    fieldZ: field(20, 'Magnetometer 1'),
    secondFieldX: wideField(21, 'Magnetometer 2'),
    secondFieldY: wideField(22, 'Magnetometer 2'),
    secondFieldZ: wideField(23, 'Magnetometer 2'),
    sunX: light(24, 'The direction of the Sun; 0 in the dark'),
    sunY: light(25, 'The direction of the Sun; 0 in the dark'),
    sunZ: light(26, 'The direction of the Sun; 0 in the dark'),
    sunSeen: light(27, '1 while the Sun is seen'),
    sunExpected: light(28, '1 while the model has sunlight'),
    wheelRpm: { id: 29, type: i16le, unit: 'rpm', about: 'Of the spin wheel' },
    torquerY: { id: 30, type: i8, unit: '%', about: 'The Y coil' },
    torquerZ: { id: 31, type: i8, unit: '%', about: 'The Z coil' },
    perigeeArgument: element(32, 'Of the TLE'),
    ascendingNode: element(33, 'Of the TLE'),
    drag: scaled(i32le, 1e12)(34, 'B* of the TLE'),
    eccentricity: scaled(i32le, 1e6)(35, 'Of the TLE'),
    epochDay: scaled(i32le, 1e4)(36, 'The TLE’s day of the year'),
    inclination: element(37, 'Of the TLE'),
    meanAnomaly: element(38, 'Of the TLE'),
    meanMotion: scaled(i32le, 10, 'rev/d')(39, 'Of the TLE'),
    catalogueNumber: { id: 40, type: u16le, about: 'Of the TLE' },
    epochYear: { id: 41, type: u16le, about: 'Of the TLE' },
    orbitNumber: { id: 42, type: u32le, about: 'Of the TLE' },
    control: {
      id: 43,
      type: enumeration(u8, { off: 0, detumble: 1, pointing: 2, manual: 3 }),
      about: 'The controller at work',
    },
    rate: { id: 44, type: f32, unit: '°/s', about: 'How fast it turns' },
    pointingError: { id: 45, type: f32, unit: '°', about: 'By its own estimate' },
    areSensorsBad: { id: 46, type: bool, about: 'A sensor is on, and silent or stuck' },
    areActuatorsBad: {
      id: 47,
      type: bool,
      about: 'The wheel is silent or astray, or a coil stays on',
    },
    latitude: { id: 48, type: f32, unit: '°', about: 'By GPS' },
    longitude: { id: 49, type: f32, unit: '°', about: 'By GPS' },
    height: { id: 50, type: f32, unit: 'km', about: 'By GPS' },
    gpsDamaged: { id: 51, type: u16le, about: 'NMEA sentences that were damaged or too long' },
  },
  events: {
    ...commonEvents,
    sensorsSuspect: { id: 20, severity: 'medium', about: 'A sensor is silent or stuck' },
    actuatorsSuspect: { id: 21, severity: 'medium', about: 'The wheel or a coil does not obey' },
    gpsSilent: { id: 22, severity: 'low', about: 'The GPS receiver is on, and says nothing' },
  },
  housekeeping: {
    extendedHealth: {
      id: STRUCTURE.extendedHealth,
      about: 'The ADCS’s part of extended WOD',
      period: minutes(1),
      parameters: [
        ...words('tick clock resetSource boots assertionFile assertionLine error'),
        ...ATTITUDE,
        ...words('gpsStatus satellites gpsWeek gpsSeconds celsius'),
        ...words('gyroX gyroY gyroZ fieldX fieldY fieldZ'),
        ...words('secondFieldX secondFieldY secondFieldZ'),
        ...words('sunX sunY sunZ sunSeen sunExpected wheelRpm torquerY torquerZ'),
      ],
    },
    scienceHeader: {
      id: STRUCTURE.scienceHeader,
      about: 'Attitude and position, on request',
      period: 0,
      parameters: ATTITUDE,
    },
    tle: {
      id: STRUCTURE.tle,
      about: 'The elements in use, on request',
      period: 0,
      parameters: [
        ...words('perigeeArgument ascendingNode drag eccentricity epochDay'),
        ...words('inclination meanAnomaly meanMotion catalogueNumber epochYear'),
        'orbitNumber',
      ],
    },
    diagnostics: {
      id: STRUCTURE.diagnostics,
      about: 'Counters, the controller and the GPS fix, on request',
      period: 0,
      parameters: [
        ...DIAGNOSTICS,
        ...words('control rate pointingError areSensorsBad'),
        ...words('areActuatorsBad latitude longitude height gpsDamaged'),
      ],
    },
  },
});

const gain = noted(bounded(u16, { min: 0, max: 300 }), { unit: '%', default: '100' });
const degrees = (most: number): IntegerLayout =>
  noted(bounded(i16, { min: -most, max: most }), { unit: '°', default: '0' });
const coil = noted(i8, { unit: '%', about: 'Of full strength; beyond 100 is 100' });

export const adcsFunctions = defineService(FUNCTION_SERVICE, {
  ...powerCommands(UNITS),
  setTorquers: setCommand('torquers', 'Drive the coils by hand; 0 and 0 ends that', {
    z: coil,
    y: coil,
  }),
  setTle: setCommand('tle', 'Load elements', { tle: noted(text('rest'), 'Both lines') }),
  setGains: setCommand('gains', 'Scale the controllers', {
    bDot: gain,
    stiffness: gain,
    damping: gain,
  }),
  setPoint: setCommand('set-point', 'Point away from nadir', {
    roll: degrees(180),
    pitch: degrees(90),
    yaw: degrees(180),
  }),
});
