import {
  bool,
  bounded,
  bytes,
  crc16,
  enumeration,
  type Fields,
  named,
  noted,
  recordOf,
  u8,
  u16,
} from '../../core/index.js';
import { ENVELOPE_BYTES } from '../../protocol/index.js';
import { ADDRESSES, MOST_UPLINK_BYTES } from './devices.js';
import { LOADS, PLACES, radioName, type WRITABLE } from './settings.js';

/** The first byte of a telecommand. */
export const KINDS = {
  writeFlash: 0x01,
  writeRam: 0x02,
  passThrough: 0x04,
  reset: 0x40,
  ping: 0x80,
} as const;
export const RESET_GUARD = 0xaa;
/** A ping may carry a number, so that its answer can be told from that to the one before. */
export const PING_NUMBER_BYTES = 2;
export const MOST_COMMAND_BYTES = MOST_UPLINK_BYTES - ENVELOPE_BYTES;

/** What a verdict calls its command by. */
export const keyOf = (command: Uint8Array): number => crc16(command);

interface Telecommand {
  readonly about: string;
  /** The bytes in front of its arguments. */
  readonly prefix: readonly number[];
  readonly args?: Fields;
  readonly dangerous?: boolean;
}

const addresses = new Map(Object.entries(PLACES).map(([name, { start }]) => [name, start]));
const write = { address: named(u16, addresses), data: bytes('rest') };
const flashAt = (name: keyof typeof WRITABLE): number[] => [
  KINDS.writeFlash,
  0,
  PLACES[name].start,
];

/** The satellite's five, and then names for the writes that operators need most. */
export const TELECOMMANDS: Readonly<Record<string, Telecommand>> = {
  ping: { about: 'Do nothing, to try the uplink', prefix: [KINDS.ping] },
  reset: { about: 'Reset the master', prefix: [KINDS.reset, RESET_GUARD], dangerous: true },
  writeFlash: {
    about: 'Write parameters, in flash and in RAM',
    prefix: [KINDS.writeFlash],
    args: write,
    dangerous: true,
  },
  writeRam: {
    about: 'Write parameters in RAM, until the next reset',
    prefix: [KINDS.writeRam],
    args: write,
    dangerous: true,
  },
  passThrough: {
    about: 'Write bytes to a device on the bus',
    prefix: [KINDS.passThrough],
    args: {
      device: named(bounded(u8, { min: 0, max: 127 }), new Map(Object.entries(ADDRESSES))),
      data: bytes('rest'),
    },
    dangerous: true,
  },
  skipDelay: {
    about: 'End the delay now, so that deployment begins',
    prefix: [...flashAt('delayLeft'), 0, 0],
    dangerous: true,
  },
  rearmDeployment: {
    about: 'Burn every resistor again',
    prefix: [...flashAt('attempted'), 0, 0],
    dangerous: true,
  },
  useRadio: {
    about: 'Choose the radio that transmits',
    prefix: flashAt('radio'),
    args: { radio: radioName },
  },
  pardon: {
    about: 'Give all that is kept off another chance',
    prefix: [...flashAt('keptOff'), 0, 0],
  },
  setPower: {
    about: 'Say whether a subsystem is to have power',
    prefix: [KINDS.writeFlash, 0],
    args: {
      subsystem: enumeration(
        u8,
        recordOf(LOADS, (name) => PLACES[name].start),
      ),
      on: bool,
    },
  },
  testBitErrors: {
    about: 'Exchange known data with 12 slaves, and report each one’s error rate',
    prefix: [KINDS.writeRam, 0, PLACES.testLoops.start],
    args: { loops: noted(u16, { about: 'For how many loops of 2 s', default: '180' }) },
  },
};
