import { bool, bounded, enumeration, seconds, u8, u16, u32 } from '../../../core/index.js';
import { defineDictionary, firmwareRejected } from '../../../protocol/index.js';
import { HOUSEKEEPING_ID } from '../dictionary.js';
import { side } from '../eps/dictionary.js';
import { INSTRUMENTS } from '../instruments/dictionary.js';

const writable = true;
const period = { type: u16, unit: 's', writable } as const;

/** The system table. Stored tables go by these ids, so an id is never given another meaning. */
export const SYSTEM_SETTINGS = {
  epsErrorLimit: {
    id: 50,
    type: bounded(u8, { min: 1, max: 255 }),
    initial: 6,
    writable,
    about: 'Tries in a row that the EPS may leave unacknowledged',
  },
  epsPause: {
    id: 51,
    type: bounded(u16, { min: 100, max: 60_000 }),
    unit: 'ms',
    initial: 1000,
    writable,
    about: 'How long the EPS is then left alone',
  },
  avoidEps: { id: 52, type: bool, writable, about: 'Leave the EPS alone for good' },
  housekeepingPeriod: {
    id: 53,
    ...period,
    initial: 60,
    about: 'Of the log of all nodes’ housekeeping; 0 for none',
  },
  packetBeaconPeriod: { id: 54, ...period, about: 'Of the packet beacon; 0 for none' },
  morseBeaconPeriod: { id: 55, ...period, about: 'Of the Morse beacon; 0 for none' },
  isBuffering: {
    id: 56,
    type: bool,
    writable,
    about: 'Whether packets for the ground go through the telemetry buffer',
  },
  pacingTimeout: {
    id: 57,
    type: bounded(u16, { min: 250, max: 5000 }),
    unit: 'ms',
    initial: 1000,
    writable,
    about: 'How long COM’s word that a packet has left is waited for',
  },
} as const;

export const dictionary = defineDictionary({
  name: 'cdhs',
  apid: 1,
  parameters: {
    mode: {
      id: 0,
      type: enumeration(u8, { bootloader: 0, nominal: 1, fallback: 2 }),
      about: 'What runs',
    },
    processor: { id: 1, type: side, about: 'Which of the two this is' },
    slot: {
      id: 2,
      type: enumeration(u8, { none: 0, a: 1, b: 2 }),
      about: 'The slot whose image runs',
    },
    isTimeSet: { id: 3, type: bool, about: 'Whether it has had the time from the EPS since boot' },
    resetsUnanswered: {
      id: 4,
      type: u8,
      about: 'Resets, up to this boot, since an operator was last answered',
    },
    areDevicesOn: { id: 5, type: bool, about: 'Whether the I²C and SPI devices are switched on' },
    areDevicesTripped: {
      id: 6,
      type: bool,
      about: 'Whether too much current has opened their switch',
    },
    memoriesSilent: { id: 7, type: u8, about: 'SPI memories that are on, and do not answer' },
    i2cRecoveries: { id: 8, type: u16, about: 'How often the I²C bus has had to be freed' },
    comRoute: {
      id: 9,
      type: enumeration(u8, { direct: 0, eps: 1 }),
      about: 'The way that packets for COM last took',
    },
    isEpsLeftAlone: { id: 10, type: bool, about: 'Whether ICP with the EPS is off' },
    timers: { id: 11, type: u8, about: 'Loops and delays under way' },
    errorCount: { id: 12, type: u32, about: 'Errors since boot, of all groups' },
    isDebugEnabled: { id: 13, type: bool, about: 'Whether low-level writes are allowed' },
    ...SYSTEM_SETTINGS,
    ...INSTRUMENTS.cdhs.parameters,
  },
  events: {
    firmwareRejected: { id: 1, ...firmwareRejected },
    fallbackEntered: {
      id: 2,
      severity: 'high',
      about: 'Six resets have passed with no answer to an operator',
    },
    devicesTripped: { id: 3, severity: 'medium', about: 'The devices’ switch has tripped' },
    memorySilent: { id: 4, severity: 'medium', about: 'An SPI memory does not answer' },
    comDetoured: { id: 5, severity: 'medium', about: 'Packets for COM go round by the EPS' },
    ...INSTRUMENTS.cdhs.events,
  },
  housekeeping: {
    housekeeping: {
      id: HOUSEKEEPING_ID,
      about: 'The state of CDHS',
      period: seconds(10),
      parameters: [
        'mode',
        'processor',
        'slot',
        'isTimeSet',
        'resetsUnanswered',
        'areDevicesOn',
        'areDevicesTripped',
        'memoriesSilent',
        'i2cRecoveries',
        'comRoute',
        'isEpsLeftAlone',
        'timers',
        'errorCount',
        'isDebugEnabled',
        'resetCause',
        'uptime',
        'taskErrors',
      ],
    },
    ...INSTRUMENTS.cdhs.housekeeping,
  },
});
