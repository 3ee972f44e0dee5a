import {
  bool,
  bounded,
  encode,
  enumeration,
  keysOf,
  list,
  recordOf,
  u8,
  u16,
  u48,
  type ValuesOf,
} from '../../core/index.js';
import { SENDER_COUNT } from '../../protocol/index.js';
import { isObc, type ObcName, RESISTOR_COUNT, type SubsystemName, SUBSYSTEMS } from './devices.js';
import { culprit } from './ladder.js';

export const DELAY_SECONDS = 600;
export const ALL_ATTEMPTED = 2 ** RESISTOR_COUNT - 1;

type Load = Exclude<SubsystemName, ObcName>;
export const LOADS = SUBSYSTEMS.filter((name): name is Load => !isObc(name));
const POWERED_AT_BOOT: readonly Load[] = ['dab-a', 'ptrx', 'stx', 'sdm'];

export const radioName = enumeration(u8, { ptrx: 0, itrx: 1 });
const powerBits = bounded(u16, { min: 0, max: 2 ** SUBSYSTEMS.length - 1 });

/** The parameters that telecommands write. Each lies at the address where the one before ends. */
export const WRITABLE = {
  delayLeft: bounded(u16, { min: 0, max: DELAY_SECONDS }),
  /** Bit 0 is the first resistor. */
  attempted: u16,
  radio: radioName,
  keptOff: powerBits,
  /** For how many more loops the bit-error test runs. */
  testLoops: u16,
  ...recordOf(LOADS, () => bool),
};

const FIELDS = {
  ...WRITABLE,
  /** Those that have held the bus once. */
  suspects: powerBits,
  stuckBusCount: u8,
  shortCircuitCount: u8,
  lastCulprit: culprit,
  /** The highest that each sender's commands have carried. */
  counters: list(SENDER_COUNT, u48),
};

export type SettingValues = ValuesOf<typeof FIELDS>;

/** The defaults are safe at any time: at worst they cost ten minutes' silence, or a second burn. */
const defaults: SettingValues = {
  delayLeft: DELAY_SECONDS,
  attempted: 0,
  radio: 'ptrx',
  keptOff: 0,
  testLoops: 0,
  ...recordOf(LOADS, (name) => POWERED_AT_BOOT.includes(name)),
  suspects: 0,
  stuckBusCount: 0,
  shortCircuitCount: 0,
  lastCulprit: 'none',
  counters: Array.from({ length: SENDER_COUNT }, () => 0),
};

export const SETTINGS = { version: 1, fields: FIELDS, defaults };

/** Where each writable parameter lies, for telecommands. */
export const PLACES = ((): Record<keyof typeof WRITABLE, { start: number; end: number }> => {
  let end = 0;
  return recordOf(keysOf(WRITABLE), (name) => {
    const start = end;
    end += encode<unknown>(WRITABLE[name], defaults[name]).length;
    return { start, end };
  });
})();

export const SEGMENT_BYTES = 512;
/** The parts of each OBC's flash, in order. */
export const FLASH_PARTS = {
  settings: 4 * SEGMENT_BYTES,
  boots: 2 * SEGMENT_BYTES,
  hold: 2 * SEGMENT_BYTES,
};
