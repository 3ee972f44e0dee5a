import { keysOf, recordOf } from '../../core/index.js';

/** What a DSSB switches, in the order of the power bits, highest first. */
export const SUBSYSTEMS = [
  ...['obc-a', 'obc-b', 'adcs-a', 'adcs-b', 'dab-a', 'dab-b'],
  ...['ptrx', 'itrx', 'stx', 'thruster', 'sdm'],
] as const;
export type SubsystemName = (typeof SUBSYSTEMS)[number];
export type ObcName = 'obc-a' | 'obc-b';
export type RadioName = 'ptrx' | 'itrx';

/**
 * The 31 devices that the master reads, in the order of the reachability bits, highest first. Every
 * address on the bus has an even number of ones, so any two differ in two bits or more.
 */
const POLLED = {
  'dssb-obc-a': 0x41,
  'dssb-obc-b': 0x42,
  'dssb-adcs-a': 0x44,
  'dssb-adcs-b': 0x47,
  'dssb-dab-a': 0x48,
  'dssb-dab-b': 0x4b,
  'dssb-ptrx': 0x4d,
  'dssb-itrx': 0x4e,
  'dssb-stx': 0x50,
  'dssb-thruster': 0x53,
  'dssb-sdm': 0x55,
  'adcs-a': 0x11,
  'adcs-b': 0x12,
  torquers: 0x14,
  'dab-a': 0x17,
  'dab-b': 0x18,
  'ptrx-rx': 0x1b,
  'ptrx-tx': 0x1d,
  'itrx-rx': 0x1e,
  'itrx-tx': 0x21,
  stx: 0x22,
  thruster: 0x24,
  sdm: 0x27,
  'eps-a': 0x28,
  'eps-b': 0x2b,
  'battery-a': 0x2d,
  'battery-b': 0x2e,
  thermometer1: 0x30,
  thermometer2: 0x33,
  thermometer3: 0x35,
  thermometer4: 0x36,
} as const;

export const ADDRESSES = {
  ...POLLED,
  'obc-a': 0x09,
  'obc-b': 0x0a,
  umbilical: 0x71,
  'test-interface': 0x72,
} as const;
export type DeviceName = keyof typeof ADDRESSES;

export interface Device {
  readonly name: DeviceName;
  readonly address: number;
  /** Its place among the reachability bits. 0 if it has none. */
  readonly mask: number;
}

export const DEVICE_NAMES = keysOf(ADDRESSES);
const POLLED_COUNT = Object.keys(POLLED).length;

export const DEVICES: Readonly<Record<DeviceName, Device>> = recordOf(DEVICE_NAMES, (name) => {
  const index = DEVICE_NAMES.indexOf(name);
  const mask = index < POLLED_COUNT ? 1 << (POLLED_COUNT - 1 - index) : 0;
  return { name, address: ADDRESSES[name], mask };
});

/** The devices that lose power and lines when a subsystem is switched off. */
export const BEHIND: Readonly<Record<SubsystemName, readonly DeviceName[]>> = {
  'obc-a': ['obc-a'],
  'obc-b': ['obc-b'],
  'adcs-a': ['adcs-a', 'torquers'],
  'adcs-b': ['adcs-b'],
  'dab-a': ['dab-a'],
  'dab-b': ['dab-b'],
  ptrx: ['ptrx-rx', 'ptrx-tx'],
  itrx: ['itrx-rx', 'itrx-tx'],
  stx: ['stx'],
  thruster: ['thruster'],
  sdm: ['sdm'],
};

/** Each subsystem's place among the 11 power bits. */
export const POWER_BIT: Readonly<Record<SubsystemName, number>> = recordOf(
  SUBSYSTEMS,
  (name) => 1 << (SUBSYSTEMS.length - 1 - SUBSYSTEMS.indexOf(name)),
);

export const THERMOMETERS = [
  'thermometer1',
  'thermometer2',
  'thermometer3',
  'thermometer4',
] as const;

/** In the order in which they are burnt free. */
export const DEPLOYABLES = [
  ...['panel-xm', 'panel-xp', 'panel-ym', 'panel-yp'],
  ...['antenna-xm', 'antenna-xp', 'antenna-ym', 'antenna-yp'],
] as const;
/** The primary ones come first. */
export const RESISTOR_COUNT = 2 * DEPLOYABLES.length;
export const NO_RESISTOR = 0xff;

export const isObc = (name: string): name is ObcName => name === 'obc-a' || name === 'obc-b';

/** The first byte of a write. A device that is read without one gives its housekeeping. */
export const OPCODES = {
  /** The general call's only byte. */
  synchronise: 0xff,
  /** Any controller: the next read gives the whole write back. */
  echo: 0xec,
  /** A DSSB's subsystem, or the S-band transmitter. Guarded. */
  switch: 0x5a,
  /** A deployment board: one resistor. Guarded. */
  burn: 0xb4,
  /** A deployment board: which resistor has just had its whole time. */
  reportBurnt: 0xb7,
  sendTelemetry: 0x10,
  sendNotice: 0x13,
  /** In multiples of 1200 bit/s. Guarded. */
  setRate: 0x28,
  countCommands: 0x21,
  /** A length, and then the bytes. */
  getCommand: 0x22,
  removeCommand: 0x24,
} as const;

/** The first of a DSSB's three bytes. */
export const DSSB_STATUS = { isCommandedOn: 1, hasPower: 2, isTripped: 4 } as const;
export const BASE_BITS_PER_SECOND = 1200;
/** The most that a receiver keeps of one frame from the ground. */
export const MOST_UPLINK_BYTES = 96;

/** For what must not happen by a flipped bit: the argument is followed by its complement. */
export const guarded = (opcode: number, value: number): Uint8Array =>
  Uint8Array.of(opcode, value, ~value);

/** The argument of a guarded write, if it is one with this opcode. */
export function guardedValue(bytes: Uint8Array, opcode: number): number | undefined {
  const isSound = bytes.length === 3 && ((bytes[1] ?? 0) ^ (bytes[2] ?? 0)) === 0xff;
  return isSound && bytes[0] === opcode ? bytes[1] : undefined;
}
