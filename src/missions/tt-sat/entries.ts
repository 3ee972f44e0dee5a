// What tt-sat adds to each of UPSat's dictionaries.
import {
  enumeration,
  type Fields,
  i8,
  type Microseconds,
  noted,
  seconds,
  u8,
  type ValuesOf,
} from '../../core/index.js';
import { SHUTDOWN_CAUSES } from '../../flight/index.js';
import type { HousekeepingSpec, MessageSpec } from '../../protocol/index.js';
import {
  command,
  FUNCTION,
  selectedBy,
  STRUCTURE,
  u32le,
  words,
} from '../../upsat-bus/flight/index.js';

export const STATUS_PERIOD: Microseconds = seconds(10);

/** TC[8,1] addresses these beside UPSat's devices. */
const DEVICES = { mode: 32, goal: 33, pair: 34, wheel: 35, node: 36, thermometer: 37, bounds: 38 };

export function ownCommand<const Of extends Fields>(
  [action, device]: readonly [keyof typeof FUNCTION, keyof typeof DEVICES],
  about: string,
  fields: Of,
): MessageSpec<'command', ValuesOf<Of>> {
  return selectedBy([FUNCTION[action], DEVICES[device]], command(1, about, fields));
}

const cause = enumeration(u8, { none: 0, ...SHUTDOWN_CAUSES });

export const timedParameters = {
  processorCelsius: { id: 210, type: i8, unit: '°C', about: 'By the processor’s own sensor' },
  shutdownCause: { id: 211, type: cause, about: 'Why the boot before this one shut itself down' },
  shutdownSlot: { id: 212, type: u8, about: 'The place in the table of the slot to blame, from 0' },
} as const;

export const timedEvents = {
  shutdown: {
    id: 7,
    severity: 'high',
    about: 'The boot before this one ended in a fail-safe shutdown',
    data: { cause, slot: u8, took: noted(u32le, { unit: 'µs' }) },
  },
  processorOutOfRange: {
    id: 39,
    severity: 'medium',
    about: 'The processor has left its rated temperatures',
  },
} as const;

/** Structure 11, with the node's `own` parameters last. */
export function statusOf(own: string): HousekeepingSpec {
  return {
    id: STRUCTURE.status,
    about: 'The node’s heartbeat',
    period: STATUS_PERIOD,
    parameters: words(`boots resetSource shutdownCause shutdownSlot processorCelsius ${own}`),
  };
}
