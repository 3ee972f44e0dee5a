import {
  bool,
  bytes,
  duration,
  type Layout,
  list,
  noted,
  record,
  u8,
} from '../../core/layout/index.js';
import { seconds } from '../../core/time.js';
import { APP } from '../dialect/ids.js';
import { i32le, qb50Time, u16le, u32le, withNames } from '../dialect/numbers.js';
import { command, dangerous, defineService, report } from '../dialect/service.js';

export const SCHEDULE_SLOTS = 15;

/** Types 1 to 3 count from moments that UPSat never records. */
export const TIME_TYPE = { once: 0, repeating: 4 } as const;

/** PUS-A's fields for sub-schedules and interlocks, and the one value that UPSat takes in each. */
export const FIXED_FIELDS = {
  subSchedule: { value: 1, status: 'sub-schedule' },
  commandCount: { value: 1, status: 'command-count' },
  interlock: { value: 0, status: 'interlock' },
  assessedInterlock: { value: 0, status: 'assessed-interlock' },
  assessmentType: { value: 1, status: 'assessment-type' },
} as const;

const fixed = (name: keyof typeof FIXED_FIELDS): typeof u8 =>
  noted(u8, { about: 'Only the default is taken', default: String(FIXED_FIELDS[name].value) });
const ignored = (count: number): Layout<Uint8Array> =>
  noted(bytes(count), { about: 'Ignored', default: '01'.repeat(count) });

const node = noted(withNames(u8, APP), 'The node that the command is for');
const key = noted(u8, 'As the summary gives it');
const timeType = withNames(u8, TIME_TYPE);
const interval = duration(u32le, seconds(1));
const by = noted(duration(i32le, seconds(1)), 'Either way');

/** A whole packet, to the end of the data. People may give it as a command line. */
const innerCommand: Layout<Uint8Array> = { ...bytes('rest'), kind: 'packet' };

/** As TC[11,4] ends, and as store 13 gives an entry. */
export const SCHEDULED = {
  timeType: noted(timeType, { default: 'repeating' }),
  at: qb50Time,
  interval: noted(interval, { about: 'At least a minute, or 0 to run once', default: '0 s' }),
  command: innerCommand,
};

export const scheduleService = defineService(11, {
  enableRelease: command(1, 'Release the stored commands for a node', {
    ignored: ignored(3),
    node,
  }),
  disableRelease: command(2, 'Pass over the stored commands for a node', {
    ignored: ignored(3),
    node,
  }),
  clearSchedule: dangerous(command(3, 'Delete all stored commands', {})),
  scheduleCommand: command(4, 'Store a command for a time', {
    subSchedule: fixed('subSchedule'),
    commandCount: fixed('commandCount'),
    interlock: fixed('interlock'),
    assessedInterlock: fixed('assessedInterlock'),
    assessmentType: fixed('assessmentType'),
    ...SCHEDULED,
  }),
  deleteScheduled: dangerous(
    command(5, 'Delete a stored command', {
      ignored: ignored(1),
      node,
      key,
      rest: noted(bytes('rest'), { about: 'Ignored', default: '01' }),
    }),
  ),
  shiftScheduled: command(7, 'Move a stored command', { by, ignored: ignored(1), node, key }),
  shiftPeriod: command(8, 'Always refused as not implemented, as on UPSat', {
    ignored: noted(bytes('rest'), { default: '' }),
  }),
  scheduledDetail: report(10, 'A stored command', {
    node,
    isCommand: bool,
    sequenceFlags: u8,
    sequenceCount: u8,
    dataBytes: u16le,
    ack: u8,
    service: u8,
    subtype: u8,
    source: withNames(u8, APP),
    data: noted(bytes('rest'), 'Its data, and one byte that means nothing'),
  }),
  scheduleSummary: report(13, 'The stored commands, in the order of their release', {
    slots: list(
      SCHEDULE_SLOTS,
      record({ isUsed: bool, isEnabled: bool, node, key, timeType, at: qb50Time, interval }),
    ),
  }),
  shiftSchedule: command(15, 'Move all stored commands', { by }),
  reportScheduled: command(16, 'Ask for a stored command', { node, key }),
  reportSchedule: command(17, 'Ask for the summary', {}),
  loadSchedule: command(22, 'Check that the schedule can be read from the card', {}),
  saveSchedule: command(23, 'The same, since every change is saved at once', {}),
});
