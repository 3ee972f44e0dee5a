import {
  bool,
  bounded,
  bytes,
  duration,
  enumeration,
  named,
  noted,
  text,
  u8,
  u32,
} from '../../../../core/index.js';
import { defineCommands } from '../../commands.js';
import { endpoint } from '../../dictionary.js';
import { FILE_PAGE_BYTES } from '../../download-commands.js';
import { carried as commands } from '../../wire.js';
import { I2C_SENSORS, SPI_DEVICES } from '../buses.js';
import { on } from './system.js';

export const MEMORIES = {
  fram0: 0,
  fram1: 1,
  fram2: 2,
  fram3: 3,
  fram4: 4,
  flash0: 16,
  flash1: 17,
  flash2: 18,
  internal: 32,
  backup: 33,
  registers: 34,
} as const;
export type MemoryName = keyof typeof MEMORIES;

/** The words of the memory `registers`, by address. */
export const REGISTERS = { resetCause: 0, uptimeMs: 4, clockSeconds: 8, pinLevels: 12 } as const;

/** An I²C address, or this plus the number of a select line on SPI. */
export const FIRST_SPI_DEVICE = 128;

const device = named(
  u8,
  new Map([
    ...Object.entries(I2C_SENSORS).map(([name, { address }]) => [name, address] as const),
    ...Object.entries(SPI_DEVICES).map(
      ([name, { select }]) => [name, FIRST_SPI_DEVICE + select] as const,
    ),
  ]),
);
const place = {
  memory: enumeration(u8, MEMORIES),
  address: noted(named(u32, new Map(Object.entries(REGISTERS))), 'Or the name of a register'),
};
const length = bounded(u8, { min: 1, max: FILE_PAGE_BYTES });
const data = bytes(length);
const pin = text(u8);

export const accessCommands = defineCommands({
  readMemory: {
    id: 170,
    about: 'Read a memory or a register',
    args: { ...place, length },
    reply: { ...place, data },
    replyName: 'memory',
  },
  checksumMemory: {
    id: 171,
    about: 'Ask for the CRC-32 of a stretch of a memory',
    args: { ...place, length: u32 },
    reply: { checksum: u32 },
    replyName: 'memoryChecksum',
  },
  readDevice: {
    id: 172,
    about: 'Send a device one byte, and read its answer',
    args: { device, register: u8, length },
    reply: { data, checksum: u32 },
    replyName: 'deviceData',
  },
  getPins: {
    id: 173,
    about: 'Ask for the pins’ levels, one reply each',
    reply: { pin, isHigh: bool },
    replyName: 'pin',
  },
  getTaskStatistics: {
    id: 174,
    about: 'Ask what each task has done since boot, one reply each',
    reply: {
      name: text(u8),
      state: enumeration(u8, { idle: 0, due: 1, waiting: 2 }),
      runs: u32,
      failures: u32,
      longestRun: duration(u32, 1),
    },
    replyName: 'task',
  },
  sendAs: {
    id: 175,
    about: 'Send commands to another node in an endpoint’s name, which then gets the answers',
    args: {
      source: endpoint,
      destination: enumeration(u8, { eps: 0, com: 1, camera: 5 }),
      commands,
    },
    dangerous: true,
  },
  enableDebug: {
    id: 176,
    about: 'Allow the commands that write at a low level, until the next reset',
    args: { on },
    dangerous: true,
  },
  writeMemory: {
    id: 177,
    about: 'Write to a memory or a register',
    args: { ...place, data },
    dangerous: true,
  },
  writeDevice: {
    id: 178,
    about: 'Send bytes to a device',
    args: { device, data },
    dangerous: true,
  },
  setPin: { id: 179, about: 'Drive a pin', args: { pin, isHigh: bool }, dangerous: true },
});
