import {
  encode,
  fromRaw,
  LayoutError,
  Reader,
  type Scalar,
  type Siblings,
} from '../../core/layout/index.js';
import type { Meaning, Sample } from '../../ground/protocol.js';
import type { Dictionary } from '../../protocol/dictionary.js';
import type { EventRecord } from '../dialect/events.js';
import { STATUS } from '../dialect/ids.js';
import { type Wod, wodSet, type WodSet } from '../dialect/wod.js';
import { PACKED } from '../eps/dictionary.js';
import type { ExtendedWod } from '../extended-wod.js';
import { blanksOfExtendedWod, blanksOfWod, isSilent } from './silent-nodes.js';

const STATUS_NAMES = new Map(Object.entries(STATUS).map(([name, code]) => [code as number, name]));

const PACKED_ENTRIES = Object.entries(PACKED);

const REASONS: Readonly<Record<string, string>> = {
  'app-id': 'No node has that id',
  type: 'The node has no such service or subtype',
  data: 'The node cannot take those arguments',
  denied: 'The node does not allow it',
  'queue-full': 'The node had no room for the command or its reply',
  firewalled: 'It would switch off a vital subsystem, which no radio command may do',
};

export function failureOf(status: number): { code: string; reason: string } {
  const code = STATUS_NAMES.get(status) ?? `status-${status}`;
  return { code, reason: REASONS[code] ?? `The node answered with status ${status}` };
}

/** A sample for each field that is a parameter, and for each parameter that is packed in one. */
export function samplesOf(dictionary: Dictionary | undefined, values: Siblings): Sample[] {
  const samples: Sample[] = [];
  const add = (name: string, read: (sample: Sample['parameter']) => Scalar): void => {
    const parameter = dictionary?.parameters.get(name);
    if (parameter) samples.push({ parameter, value: read(parameter) });
  };
  for (const [name, value] of Object.entries(values)) add(name, () => value as Scalar);
  for (const [name, [carrier, lowestBit, bits]] of PACKED_ENTRIES) {
    const packed = values[carrier];
    if (typeof packed === 'number')
      add(name, ({ type }) => fromRaw(type, (packed >> lowestBit) % 2 ** bits));
  }
  const { tick } = values;
  if (typeof tick === 'number') add('uptime', () => Math.floor(tick / 1000));
  return samples;
}

type Dictionaries = ReadonlyMap<string, Dictionary>;

/** Zeros stand for a silent node, and are no readings. */
export function meaningOfExtendedWod(nodes: Dictionaries, values: ExtendedWod): Meaning {
  const samples = Object.entries(values).flatMap(([name, part]) =>
    isSilent(part) ? [] : samplesOf(nodes.get(name), part),
  );
  return { samples, blanks: blanksOfExtendedWod(values) };
}

export function meaningOfWod(nodes: Dictionaries, wod: Wod): Meaning {
  return { samples: samplesOfWod(nodes, wod.sets[0]), blanks: blanksOfWod(wod) };
}

function samplesOfWod(nodes: Dictionaries, newest: WodSet | undefined): Sample[] {
  if (!newest) return [];
  const [voltsRaw, , , , commsRaw] = encode(wodSet, newest);
  return [
    ...(voltsRaw === 0 ? [] : samplesOf(nodes.get('eps'), newest)),
    ...(commsRaw === 0 ? [] : samplesOf(nodes.get('comms'), { celsius: newest.commsCelsius })),
  ];
}

/** Nothing for an event that the dictionary lacks, or whose data do not fit it. */
export function eventOf(dictionary: Dictionary, record: EventRecord): Meaning['event'] {
  const type = dictionary.eventsById.get(record.event);
  try {
    return type && { type, data: type.layout.read(new Reader(record.data)) };
  } catch (error) {
    if (error instanceof LayoutError) return undefined;
    throw error;
  }
}
