import {
  bool,
  calibrated,
  enumeration,
  i16,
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
  statusReport,
} from '../dictionary.js';

/** The ten switched channels. A channel's code is its bit in `channelsOn` and `channelsTripped`. */
const channel = enumeration(u8, {
  'obc-a': 0,
  'obc-b': 1,
  adcs: 2,
  comms: 3,
  payload: 4,
  gps: 5,
  deployer: 6,
  'battery-heater': 7,
  'chip-heater': 8,
  'valve-heater': 9,
});
export type ChannelName = ValueOf<typeof channel>;
export const CHANNELS = [...channel.labels.keys()] as readonly ChannelName[];

const hundredths = calibrated(i16, { countsPerUnit: 100 });
const thousandths = calibrated(i16, { countsPerUnit: 1000 });
const celsius = { type: hundredths, unit: '°C' };
const silence = { type: u16, unit: 's' };
const heater = { type: enumeration(u8, { auto: 0, off: 1 }), writable: true };

const parameters = {
  charge: {
    id: 0,
    type: hundredths,
    unit: '%',
    limits: { low: 40, high: 100 },
    about: 'The battery’s charge, judged by its voltage',
  },
  batteryVolts: {
    id: 1,
    type: thousandths,
    unit: 'V',
    limits: { low: 7, high: 8.6 },
    about: 'At the battery',
  },
  batteryAmps: { id: 2, type: thousandths, unit: 'A', about: 'Into the battery' },
  solarWatts: { id: 3, type: hundredths, unit: 'W', about: 'From all panels' },
  channelsOn: { id: 4, type: u16, about: 'A bit for each channel that is switched on' },
  channelsTripped: {
    id: 5,
    type: u16,
    about: 'A bit for each channel that too much current has opened',
  },
  loadsShed: { id: 6, type: u8, about: 'How many loads are off to save the battery' },
  waited: {
    id: 7,
    type: u16,
    unit: 's',
    about: 'How much of the silence after ejection has passed',
  },
  antennasOut: { id: 8, type: u8, about: 'How many antennas read as deployed' },
  activeObc: {
    id: 9,
    type: enumeration(u8, { a: 0, b: 1 }),
    about: 'The computer that is selected',
  },
  obcSilence: { id: 10, ...silence, about: 'Since the OBC was heard' },
  adcsSilence: { id: 11, ...silence, about: 'Since the ADCS was heard; 0 while it is off' },
  commsSilence: { id: 12, ...silence, about: 'Since COMMS was heard; 0 while it is off' },
  payloadSilence: { id: 13, ...silence, about: 'Since the payload was heard; 0 while it is off' },
  adcsRestarts: { id: 14, type: u8, about: 'Power cycles of the ADCS since it was heard' },
  payloadRestarts: { id: 15, type: u8, about: 'Power cycles of the payload since it was heard' },
  batteryCelsius: { id: 16, ...celsius, limits: { low: 0, high: 45 }, about: 'The battery' },
  chipCelsius: { id: 17, ...celsius, limits: { low: 2, high: 35 }, about: 'The microfluidic chip' },
  valveCelsius: { id: 18, ...celsius, limits: { low: 2, high: 35 }, about: 'The valves' },
  batteryHeater: { id: 19, ...heater, about: 'Whether its thermostat may run' },
  chipHeater: { id: 20, ...heater, about: 'Whether its thermostat may run' },
  valveHeater: { id: 21, ...heater, about: 'Whether its thermostat may run' },
  isHeaterTripped: { id: 22, type: bool, about: 'Whether any heater’s channel has tripped' },
  tripsDue: { id: 30, type: u8, about: 'Tripped heaters that have not been given up' },
  isHeaterOpen: { id: 23, type: bool, about: 'Whether a heater that is on draws no current' },
  isDeployed: { id: 24, type: bool, about: 'Whether every antenna has had its burn' },
} as const;

export const dictionary = defineDictionary({
  name: 'eps',
  apid: APIDS.eps,
  parameters: { ...parameters, ...COMMON_PARAMETERS },
  events: {
    obcSilent: { id: 1, severity: 'high', about: 'The OBC has outlasted its watchdog in silence' },
    adcsSilent: { id: 2, severity: 'medium', about: 'The ADCS is silent' },
    commsSilent: { id: 3, severity: 'medium', about: 'COMMS is silent' },
    payloadSilent: { id: 4, severity: 'medium', about: 'The payload is silent' },
    adcsLost: { id: 5, severity: 'high', about: 'Power cycles do not bring the ADCS back' },
    payloadLost: { id: 6, severity: 'high', about: 'Power cycles do not bring the payload back' },
    batterySensorFailed: {
      id: 7,
      severity: 'medium',
      about: 'The battery’s thermistor is implausible',
    },
    chipSensorFailed: { id: 8, severity: 'medium', about: 'The chip’s thermistor is implausible' },
    valveSensorFailed: {
      id: 9,
      severity: 'medium',
      about: 'The valves’ thermistor is implausible',
    },
    heaterTripped: { id: 10, severity: 'medium', about: 'A heater’s channel has tripped' },
    heaterOpen: { id: 11, severity: 'medium', about: 'A heater draws no current' },
    antennaStuck: { id: 12, severity: 'high', about: 'An antenna reads as stowed after its burn' },
    ...COMMON_EVENTS,
    antennaBurnt: {
      id: 128,
      severity: 'info',
      about: 'A deployment is over',
      data: { antenna: u8, isOut: bool },
    },
    loadShed: {
      id: 129,
      severity: 'medium',
      about: 'A load is off to save the battery',
      data: { channel },
    },
    loadRestored: {
      id: 130,
      severity: 'info',
      about: 'A load that was shed is back',
      data: { channel },
    },
  },
  functions: {
    ...COMMON_FUNCTIONS,
    powerCycle: { about: 'Switch a channel off and on again', args: { channel }, dangerous: true },
    rearmHeaters: { about: 'Close the heaters’ channels again after a trip' },
    switchObc: { about: 'Hand over to the other computer', dangerous: true },
    restChannel: {
      about: 'Keep a channel off for 30 min, and then try it again',
      args: { channel: enumeration(u8, { adcs: 2, payload: 4 }) },
    },
    allowChannel: {
      about: 'Keep a channel off for good, or let it be used again',
      args: { channel: enumeration(u8, { adcs: 2, payload: 4, gps: 5 }), allowed: bool },
      dangerous: true,
    },
    burnAgain: { about: 'Try again to deploy each antenna that reads as stowed', dangerous: true },
  },
  housekeeping: statusReport(parameters, seconds(5)),
});

export const profile = definePus(dictionary, { services: COMMON_SERVICES });
