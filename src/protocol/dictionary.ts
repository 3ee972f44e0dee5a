import { InputError, unknownName, within } from '../core/errors.js';
import {
  type Fields,
  noted,
  record,
  type RecordLayout,
  type Scalar,
  type ScalarLayout,
  withNoReading,
} from '../core/layout/index.js';
import type { Microseconds } from '../core/time.js';
import { FIRST_SYSTEM_ID, SYSTEM_EVENTS, SYSTEM_PARAMETERS } from './system-entries.js';

export type Severity = 'info' | 'low' | 'medium' | 'high';
export type LogLevel = 'debug' | 'info' | 'warning' | 'error';

export interface ParameterSpec {
  readonly id: number;
  readonly type: ScalarLayout;
  readonly about: string;
  readonly unit?: string;
  /** Whether a command may set it. */
  readonly writable?: boolean;
  /** Whether a command may bind it to a place in memory. An enumeration cannot be. */
  readonly relocatable?: boolean;
  /** Its value at boot. Without one, a float starts as NaN and anything else as zero. */
  readonly initial?: Scalar;
  /** The range that ground displays show as normal. On-board monitors have their own. */
  readonly limits?: { readonly low: number; readonly high: number };
}

export interface EventSpec {
  readonly id: number;
  readonly severity: Severity;
  readonly about: string;
  readonly data?: Fields;
}

interface FunctionSpec {
  readonly about: string;
  readonly args?: Fields;
  /** Ground tools ask before they send it. */
  readonly dangerous?: boolean;
}

/** A report that goes out from boot, unasked. */
export interface HousekeepingSpec {
  readonly id: number;
  readonly about: string;
  readonly period: Microseconds;
  readonly parameters: readonly string[];
}

/** The things that commands reach by address. Each kind has addresses of its own. */
export type AddressKind =
  'switches' | 'pulseLines' | 'registers' | 'physicalDevices' | 'logicalDevices' | 'memories';

export type Addresses = Partial<Readonly<Record<AddressKind, Readonly<Record<string, number>>>>>;

export interface DictionarySpec {
  /** The node's name; `obc` unless given. */
  readonly name?: string;
  readonly apid: number;
  readonly parameters?: Readonly<Record<string, ParameterSpec>>;
  readonly events?: Readonly<Record<string, EventSpec>>;
  readonly functions?: Readonly<Record<string, FunctionSpec>>;
  readonly housekeeping?: Readonly<Record<string, HousekeepingSpec>>;
  /** The address of each device and memory, by name: 0 to 4095. */
  readonly addresses?: Addresses;
}

interface Named {
  readonly name: string;
}
export interface Parameter extends ParameterSpec, Named {}
export interface EventType extends EventSpec, Named {
  readonly layout: RecordLayout;
}
export interface FunctionType extends FunctionSpec, Named {
  readonly layout: RecordLayout;
}
export interface Housekeeping extends Omit<HousekeepingSpec, 'parameters'>, Named {
  readonly parameters: readonly Parameter[];
}

/** All that one node can say and be told, whatever protocol carries it. Maps are by name. */
export interface Dictionary<Spec extends DictionarySpec = DictionarySpec> {
  /** As declared. The types of handlers and values derive from it. */
  readonly spec: Spec;
  readonly name: string;
  readonly apid: number;
  readonly parameters: ReadonlyMap<string, Parameter>;
  readonly parametersById: ReadonlyMap<number, Parameter>;
  readonly events: ReadonlyMap<string, EventType>;
  readonly eventsById: ReadonlyMap<number, EventType>;
  readonly functions: ReadonlyMap<string, FunctionType>;
  readonly housekeeping: ReadonlyMap<string, Housekeeping>;
  addressesOf(kind: AddressKind): ReadonlyMap<string, number>;
}

/** Ids up to here that a mission leaves free are events for monitors that are added later. */
const LAST_SPARE_EVENT_ID = 127;
/** What fits the twelve bits of a pulse line. */
const LAST_ADDRESS = 4095;

function byName<Spec, Entry>(
  specs: Readonly<Record<string, Spec>> | undefined,
  complete: (spec: Spec & Named) => Entry,
): Map<string, Entry> {
  return new Map(
    Object.entries(specs ?? {}).map(([name, spec]) => [
      name,
      within(name, () => complete({ ...spec, name })),
    ]),
  );
}

function byId<Entry extends Named & { id: number }>(
  entries: ReadonlyMap<string, Entry>,
  leastId: number,
): Map<number, Entry> {
  const index = new Map<number, Entry>();
  for (const entry of entries.values()) {
    const { id, name } = entry;
    const other = index.get(id);
    if (other) throw new InputError(`${other.name} and ${name} both have id ${id}`);
    if (!Number.isInteger(id) || id < leastId) throw new InputError(`${name} cannot have id ${id}`);
    index.set(id, entry);
  }
  return index;
}

function checkAddresses(addresses: Addresses = {}): void {
  for (const table of Object.values(addresses)) {
    const entries = new Map(Object.entries(table).map(([name, id]) => [name, { name, id }]));
    const tooHigh = [...byId(entries, 0).values()].find(({ id }) => id > LAST_ADDRESS);
    if (tooHigh) throw new InputError(`${tooHigh.name} has an address over ${LAST_ADDRESS}`);
  }
}

function withSystem<Spec extends { id: number }>(
  own: Readonly<Record<string, Spec>> | undefined,
  system: Readonly<Record<string, Spec>>,
): Record<string, Spec> {
  for (const [name, { id }] of Object.entries(own ?? {})) {
    if (name in system) throw new InputError(`every node has ${name} already`);
    if (id >= FIRST_SYSTEM_ID && id <= 255) {
      throw new InputError(`${name}: ids ${FIRST_SYSTEM_ID} to 255 are kept for the system`);
    }
  }
  return { ...own, ...system };
}

function spareEvents(declared: Readonly<Record<string, EventSpec>>): Record<string, EventSpec> {
  const taken = new Set(Object.values(declared).map((event) => event.id));
  const spare: Record<string, EventSpec> = {};
  for (let id = 1; id <= LAST_SPARE_EVENT_ID; id++) {
    if (!taken.has(id))
      spare[`event${id}`] = { id, severity: 'medium', about: 'A spare monitor event' };
  }
  return spare;
}

/**
 * Declares a node's parameters, events, functions and reports, once for flight and ground.
 *
 * @example
 * const dictionary = defineDictionary({
 *   apid: 1,
 *   parameters: { t1: { id: 0, type: f32, unit: '°C', about: 'Sensor 1' } },
 *   functions: { restartSensor: { args: { sensor: u8 }, about: 'Power-cycle one sensor' } },
 * });
 */
export function defineDictionary<const Spec extends DictionarySpec>(spec: Spec): Dictionary<Spec> {
  const { name = 'obc', apid } = spec;
  return within(`the dictionary of ${name}`, () => {
    if (!Number.isInteger(apid) || apid < 1 || apid > 2046) {
      throw new InputError(`APID ${apid} is outside 1 to 2046`);
    }
    const parameters = byName(
      withSystem<ParameterSpec>(spec.parameters, SYSTEM_PARAMETERS),
      (entry): Parameter => ({
        ...entry,
        type: noted(entry.type.kind === 'float' ? withNoReading(entry.type) : entry.type, {
          unit: entry.unit,
          about: entry.about,
        }),
      }),
    );
    const declared = withSystem<EventSpec>(spec.events, SYSTEM_EVENTS);
    const events = byName({ ...declared, ...spareEvents(declared) }, (entry) => ({
      ...entry,
      layout: record(entry.data ?? {}),
    }));
    const parameterNamed = (wanted: string): Parameter => {
      const parameter = parameters.get(wanted);
      if (!parameter) throw unknownName('parameter', wanted, [...parameters.keys()]);
      return parameter;
    };
    const housekeeping = byName(spec.housekeeping, (entry) => ({
      ...entry,
      parameters: entry.parameters.map(parameterNamed),
    }));
    byId(housekeeping, 0);
    checkAddresses(spec.addresses);
    return {
      spec,
      name,
      apid,
      parameters,
      parametersById: byId(parameters, 0),
      events,
      // To a monitor, event 0 means none.
      eventsById: byId(events, 1),
      functions: byName(spec.functions, (entry) => ({
        ...entry,
        layout: record(entry.args ?? {}),
      })),
      housekeeping,
      addressesOf: (kind) => new Map(Object.entries(spec.addresses?.[kind] ?? {})),
    };
  });
}
