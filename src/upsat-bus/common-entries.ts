import { noted, u8 } from '../core/layout/index.js';
import type { ResetCause } from '../hal/board.js';
import { u16le, u32le, withNames } from './dialect/numbers.js';

/** The processor's flags. Power-on sets the pin's too, and a crash resets by software. */
export const RESET_SOURCES: Readonly<Record<ResetCause, number>> = {
  external: 0x02,
  'power-on': 0x06,
  commanded: 0x08,
  'hard-fault': 0x08,
  'stack-overflow': 0x08,
  'out-of-memory': 0x08,
  watchdog: 0x10,
};

/** Where an assertion failed. Below 200 it is a service, and its line the command's subtype. */
export const ASSERTION_FILES = { none: 0, report: 200, task: 255 };

const resetSource = withNames(u8, { pin: 0x02, 'power-on': 0x06, software: 0x08, watchdog: 0x10 });
const assertionFile = withNames(u8, ASSERTION_FILES);

/** What every node has, with ids from 200. */
export const commonParameters = {
  tick: { id: 200, type: u32le, unit: 'ms', about: 'Time since boot, modulo 2³²' },
  clock: { id: 201, type: u32le, unit: 's', about: 'The node’s clock, since 2000' },
  resetSource: { id: 202, type: resetSource, about: 'The processor’s reset flags' },
  boots: { id: 203, type: u32le, about: 'How often the node has booted' },
  assertionFile: { id: 204, type: assertionFile, about: 'Where an assertion last failed' },
  assertionLine: { id: 205, type: u16le, about: 'The place within that' },
  freePlaces: { id: 206, type: u8, about: 'Free places in the packet pools' },
  packetsReclaimed: { id: 207, type: u16le, about: 'Packets dropped after waiting 2 minutes' },
  eventsLost: { id: 208, type: u16le, about: 'Events that found no room to wait for the OBC' },
  memoryErrors: { id: 209, type: u16le, about: 'Damage found in non-volatile memory' },
} as const;

/** For long lists of names. */
export const words = (line: string): string[] => line.split(' ');

/** The start of every node's structure 10. */
export const DIAGNOSTICS = [
  'boots',
  'taskErrors',
  'commandsAccepted',
  'commandsRefused',
  'framesDamaged',
  'packetsDropped',
  'packetsReclaimed',
  'freePlaces',
  'eventsLost',
  'memoryErrors',
] as const;

/** Ids up to 12 are UPSat's. An event's data may take six bytes. */
export const commonEvents = {
  boot: {
    id: 3,
    severity: 'info',
    about: 'The node has started',
    data: { resetSource, boots: u32le },
  },
  assertion: {
    id: 8,
    severity: 'medium',
    about: 'An assertion has failed, and its operation was given up',
    data: { file: assertionFile, line: u16le },
  },
  poolTimeout: {
    id: 11,
    severity: 'medium',
    about: 'Packets have waited for 2 minutes, and were dropped',
    data: { packets: u8 },
  },
  storageError: {
    id: 12,
    severity: 'medium',
    about: 'A memory is damaged, or does not answer',
    data: { status: noted(u8, 'As in TM[1,2]') },
  },
} as const;
