import {
  bool,
  bounded,
  calibrated,
  duration,
  enumeration,
  i16,
  noted,
  seconds,
  text,
  u8,
  u16,
  u32,
} from '../../../core/index.js';
import { defineDictionary } from '../../../protocol/index.js';
import { defineCommands } from '../commands.js';
import { HOUSEKEEPING_ID, Profile, stamp, time } from '../dictionary.js';
import { INSTRUMENT_COMMANDS, INSTRUMENTS } from '../instruments/dictionary.js';

export const CHANNELS = ['cdhs-a', 'cdhs-b', 'com', 'camera', 'adcs', 'payload'] as const;
export type ChannelName = (typeof CHANNELS)[number];

/** The channels that a command may leave off. The operator needs the others to be heard. */
export const LOADS = ['camera', 'adcs', 'payload'] as const;
export const side = enumeration(u8, { a: 0, b: 1 });
const LONGEST_MORSE = 60;

const thousandths = calibrated(i16, { countsPerUnit: 1000 });

export const dictionary = defineDictionary({
  name: 'eps',
  apid: 2,
  parameters: {
    batteryVolts: {
      id: 0,
      type: thousandths,
      unit: 'V',
      about: 'Of the battery',
      limits: { low: 3.5, high: 4.25 },
    },
    batteryAmps: { id: 1, type: thousandths, unit: 'A', about: 'Into the battery' },
    activeCdhs: { id: 2, type: side, about: 'The processor of CDHS that has power' },
    cdhsSilence: { id: 3, type: u16, unit: 's', about: 'Since the last heartbeat of CDHS' },
    channelsTripped: { id: 4, type: u8, about: 'Channels that too much current has opened' },
    areLoadsShed: {
      id: 5,
      type: bool,
      about: 'Whether camera, ADCS and payload are off to save the battery',
    },
    isKeying: { id: 6, type: bool, about: 'Whether a Morse beacon is under way' },
    tripsDue: { id: 7, type: u8, about: 'Tripped channels that have not been given up' },
    steadyVolts: {
      id: 8,
      type: thousandths,
      unit: 'V',
      about: 'The battery’s voltage as load shedding takes it, without wrong readings',
    },
    ...INSTRUMENTS.eps.parameters,
  },
  events: {
    cdhsSilent: { id: 1, severity: 'high', about: 'CDHS gives no heartbeat' },
    channelTripped: { id: 2, severity: 'medium', about: 'A channel has tripped' },
    batteryLow: { id: 3, severity: 'high', about: 'The battery is low' },
    batteryRecovered: { id: 4, severity: 'info', about: 'The battery has charge again' },
    batteryMisread: {
      id: 5,
      severity: 'medium',
      about: 'The battery’s voltage reads as it cannot be',
    },
    ...INSTRUMENTS.eps.events,
  },
  housekeeping: {
    housekeeping: {
      id: HOUSEKEEPING_ID,
      about: 'The state of the power system',
      period: seconds(10),
      parameters: [
        'batteryVolts',
        'batteryAmps',
        'activeCdhs',
        'cdhsSilence',
        'channelsTripped',
        'areLoadsShed',
        'isKeying',
        'resetCause',
        'uptime',
      ],
    },
    ...INSTRUMENTS.eps.housekeeping,
  },
});

export const powerCommands = defineCommands({
  setChannel: {
    id: 20,
    about: 'Switch a load on or off, until the EPS resets',
    args: { channel: enumeration(u8, { camera: 0, adcs: 1, payload: 2 }), on: bool },
  },
  powerCycle: {
    id: 21,
    about: 'Switch a subsystem off for 300 ms',
    args: { channel: enumeration(u8, { camera: 0, adcs: 1, payload: 2, com: 3, cdhs: 4 }) },
    dangerous: true,
  },
  rearmChannels: { id: 22, about: 'Power-cycle each channel that has tripped' },
  shedLoads: {
    id: 23,
    about: 'Keep camera, ADCS, payload and the Morse beacon off, or allow them again',
    args: { shed: noted(bool, { default: 'true' }) },
  },
  selectCdhs: {
    id: 24,
    about: 'Give the power to one processor of CDHS',
    args: { side },
    dangerous: true,
  },
  switchCdhs: { id: 25, about: 'Give the power to the other processor of CDHS', dangerous: true },
  heartbeat: {
    id: 26,
    about: 'From CDHS, when its heartbeat line is broken',
    unanswered: true,
    immediate: true,
  },
});

export const epsTimeCommands = defineCommands({
  setTime: {
    id: 30,
    about: 'Set the satellite’s time, which the others take from here',
    args: { time },
    dangerous: true,
  },
  markSecond: {
    id: 31,
    about: 'Name a second to come, and mark it on the asker’s line',
    reply: { time: stamp, lead: noted(duration(u32, 1), 'From this answer to that second') },
    replyName: 'secondToMark',
    immediate: true,
  },
});

export const morseCommands = defineCommands({
  getBeaconStatus: {
    id: 40,
    about: 'Ask whether a Morse beacon is under way',
    reply: { isBusy: bool, beaconsSent: u32 },
    replyName: 'beaconStatus',
  },
  sendMorse: {
    id: 41,
    about: 'Key a text in Morse, unless another is under way',
    args: { text: text(bounded(u8, { min: 1, max: LONGEST_MORSE })) },
  },
});

export const profile = new Profile(dictionary, [
  powerCommands,
  epsTimeCommands,
  morseCommands,
  ...INSTRUMENT_COMMANDS.eps,
]);
