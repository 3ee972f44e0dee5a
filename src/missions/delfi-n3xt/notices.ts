import {
  bool,
  concatBytes,
  crc16,
  deduced,
  encode,
  enumeration,
  type Layout,
  named,
  prefixed,
  record,
  type RecordLayout,
  recordOf,
  type Siblings,
  u8,
  u16,
} from '../../core/index.js';
import { dictionary, STATUS_PARAMETERS } from './dictionary.js';

/** Why a telecommand is refused. */
export const REFUSALS = {
  'unknown-command': 'the OBC has no such telecommand',
  'out-of-bounds': 'it writes outside the parameters',
  'bad-value': 'a parameter cannot hold that value',
  'flash-failed': 'it has taken effect, but the flash did not keep it',
  'bus-failed': 'the device did not take the bytes',
} as const;
export type Result = 'done' | keyof typeof REFUSALS;
const RESULTS = ['done', ...Object.keys(REFUSALS)] as Result[];

export const STATUS_NAMES = [
  ...Object.keys(STATUS_PARAMETERS),
  ...['resetCause', 'taskErrors', 'commandsAccepted', 'commandsRefused'],
];

const events = [...dictionary.events.values()];

/**
 * Short frames of this project's own, for what the two telemetry frames cannot say. Each is its
 * kind, its fields, and a CRC-16, since the bus that carries it to the radio has no check.
 */
export const NOTICES = {
  verdict: {
    kind: 0xe1,
    about: 'What became of a telecommand',
    layout: record({
      command: u16,
      isStored: bool,
      result: enumeration(
        u8,
        recordOf(RESULTS, (name) => RESULTS.indexOf(name)),
      ),
    }),
  },
  event: {
    kind: 0xe2,
    about: 'Something has happened',
    layout: record({
      event: named(u8, new Map(events.map(({ name, id }) => [name, id]))),
      data: deduced('event', new Map(events.map(({ id, layout }) => [id, layout]))),
    }),
  },
  status: {
    kind: 0xe4,
    about: 'The master’s own state',
    layout: record(
      recordOf(
        [...STATUS_NAMES, 'uptime'],
        (name) => dictionary.parameters.get(name)?.type as Layout,
      ),
    ),
  },
} as const;

export function encodeNotice(name: keyof typeof NOTICES, values: Siblings): Uint8Array {
  const { kind, layout } = NOTICES[name];
  const content = encode(prefixed(Uint8Array.of(kind), layout as RecordLayout), values);
  return concatBytes([content, encode(u16, crc16(content))]);
}
