import { InputError, unknownName } from '../../core/errors.js';
import { defineDictionary, type Dictionary } from '../../protocol/dictionary.js';
import { FIRST_SYSTEM_ID, SYSTEM_PARAMETERS } from '../../protocol/system-entries.js';
import type { Entries } from '../../flight/runtime/running-node.js';
import { inOrderOf, type NodeOutline } from './outline.js';

/** Below this, an event can be a monitor's, and so carries no data. */
const FIRST_EVENT_WITH_DATA = 128;
const FIRST_AFTER_SYSTEM = 256;

/** Something that a part has given, with that part's name. */
export interface From<Value> {
  readonly part: string;
  readonly value: Value;
}

/** Joins the tables that several parts give. Two may give one and the same entry, but no two of a name. */
export function joined<Entry>(
  what: string,
  tables: readonly From<Readonly<Record<string, Entry>> | undefined>[],
): Record<string, Entry> {
  const entries = new Map<string, From<Entry>>();
  for (const { part, value: table = {} } of tables) {
    for (const [name, value] of Object.entries(table)) {
      const other = entries.get(name);
      if (other && other.value !== value)
        throw new InputError(`${other.part} and ${part} both have the ${what} ${name}`);
      entries.set(name, { part, value });
    }
  }
  return Object.fromEntries([...entries].map(([name, { value }]) => [name, value]));
}

function numbered<Spec extends { readonly id?: number }>(
  what: string,
  specs: Readonly<Record<string, Spec>>,
  pinned: Readonly<Record<string, number>> = {},
  leastId: (spec: Spec) => number,
): Record<string, Spec & { id: number }> {
  const unknown = Object.keys(pinned).find((name) => !(name in specs));
  if (unknown !== undefined) throw unknownName(what, unknown, Object.keys(specs));
  const taken = new Set(Object.entries(specs).map(([name, { id }]) => pinned[name] ?? id));
  const freeFor = (spec: Spec): number => {
    let id = leastId(spec);
    while (taken.has(id)) id = id + 1 === FIRST_SYSTEM_ID ? FIRST_AFTER_SYSTEM : id + 1;
    taken.add(id);
    return id;
  };
  const entries = Object.entries(specs).map(
    ([name, spec]) => [name, { ...spec, id: pinned[name] ?? spec.id ?? freeFor(spec) }] as const,
  );
  const byId = entries.toSorted(([, left], [, right]) => left.id - right.id);
  return Object.fromEntries(inOrderOf(Object.keys(pinned), byId, ([name]) => name));
}

/** A node's one dictionary, from the entries of all its parts. */
export function dictionaryOf(node: NodeOutline, given: readonly From<Entries>[]): Dictionary {
  const { name, apid, ids, reportPeriod: period } = node;
  const all = <Entry>(
    what: string,
    pick: (entries: Entries) => Readonly<Record<string, Entry>> | undefined,
  ): Record<string, Entry> =>
    joined(
      what,
      given.map(({ part, value }) => ({ part, value: pick(value) })),
    );
  const parameters = numbered(
    'parameter',
    all('parameter', (each) => each.parameters),
    ids?.parameters,
    () => 0,
  );
  const events = numbered(
    'event',
    all('event', (each) => each.events),
    ids?.events,
    ({ data }) => (data ? FIRST_EVENT_WITH_DATA : 1),
  );
  const reported = [
    ...Object.keys(parameters),
    ...Object.keys(node.image ? {} : SYSTEM_PARAMETERS),
  ];
  return defineDictionary({
    ...{ name, apid, parameters, events },
    functions: all('function', (each) => each.functions),
    addresses: all('addresses of', (each) => each.addresses),
    housekeeping: {
      status: { id: 1, about: 'Every parameter', period, parameters: reported },
      ...all('report', (each) => each.housekeeping),
    },
  });
}
