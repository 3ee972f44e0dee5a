import { ms } from '../../core/time.js';
import type { Dictionary } from '../../protocol/dictionary.js';
import { SYSTEM_EVENTS } from '../../protocol/system-entries.js';
import type { GroundProtocol } from '../protocol.js';
import type { MonitorSheet } from '../sheets/monitor-sheet.js';
import { compilePolicy } from '../sheets/policy.js';
import { cComment, cString, Macros, macroWords } from './c-text.js';
import {
  bytesOfAll,
  defineField,
  defineFields,
  defineInside,
  placesOf,
  scaleOf,
  sizeOf,
  typeOf,
} from './layouts.js';
import { defineMonitors, MONITOR_TYPES } from './monitors.js';

const LEGEND = `/*
 * AT is a field's first byte, from the start of what holds it: the protocol's headers and the id of
 * the report or event come before that. Numbers travel big-endian, unless their comment says not.
 * A value is count / COUNTS_PER_UNIT + OFFSET. FIRST_BIT counts from a byte's highest.
 */`;
/** As the subtypes of ST[05]. */
const SEVERITIES = { info: 1, low: 2, medium: 3, high: 4 };

/** Returns what each is called in C, which a report then calls it too. */
function defineParameters(
  macros: Macros,
  node: string,
  { parameters }: Dictionary,
): Map<string, string> {
  const parent = `${node}_PARAMETER`;
  const words = new Map<string, string>();
  for (const { name, id, type, unit, about } of parameters.values()) {
    macros.tell(`Parameter ${name} (${typeOf(type)}${unit ? `; ${unit}` : ''}): ${about}`);
    const constants = { ID: id, ...sizeOf(type), ...scaleOf(type) };
    const stem = macros.define(parent, name, constants);
    defineInside(macros, stem, type);
    words.set(name, stem.slice(parent.length + 1));
  }
  return words;
}

function defineReports(
  macros: Macros,
  node: string,
  { housekeeping }: Dictionary,
  words: ReadonlyMap<string, string>,
): void {
  for (const { name, id, period, about, parameters } of housekeeping.values()) {
    // By place, since a report may have a parameter twice.
    const fields = Object.fromEntries(parameters.map(({ type }, index) => [index, type]));
    macros.tell(`Report ${name}: ${about}`);
    const constants = { ID: id, PERIOD_MS: period / ms(1), BYTES: bytesOfAll(fields) };
    const stem = macros.define(`${node}_REPORT`, name, constants);
    for (const [index, , place] of placesOf(fields))
      macros.define(stem, words.get(parameters[Number(index)]?.name ?? '') ?? '', place);
  }
}

function defineEvents(macros: Macros, node: string, { events, spec }: Dictionary): void {
  const declared = { ...spec.events, ...SYSTEM_EVENTS };
  for (const { name, id, severity, about, layout } of events.values()) {
    if (!Object.hasOwn(declared, name)) continue;
    macros.tell(`Event ${name} (${severity}): ${about}`);
    const constants = { ID: id, SEVERITY: SEVERITIES[severity], BYTES: bytesOfAll(layout.fields) };
    defineFields(macros, macros.define(`${node}_EVENT`, name, constants), layout.fields);
  }
}

/** Arguments have numbers and no places, since PUS-C sends each behind its number. */
function defineFunctions(macros: Macros, node: string, { functions }: Dictionary): void {
  for (const { name, about, layout } of functions.values()) {
    const args = Object.entries(layout.fields);
    macros.tell(`Function ${name}: ${about}`);
    const constants = { NAME: cString(name), ARGUMENTS: args.length };
    const stem = macros.define(`${node}_FUNCTION`, name, constants);
    args.forEach((argument, index) => defineField(macros, stem, argument, { ID: index + 1 }));
  }
}

function defineAddresses(macros: Macros, node: string, { spec }: Dictionary): void {
  for (const [kind, table] of Object.entries(spec.addresses ?? {})) {
    macros.tell(`Addresses of ${kind}`);
    for (const [name, address] of Object.entries(table))
      macros.define(`${node}_${macroWords(kind)}`, name, { ADDRESS: address });
  }
}

export interface HeaderSource {
  readonly mission: string;
  readonly protocol: GroundProtocol;
  /** Those of the protocol's that the header is for. */
  readonly dictionaries: readonly Dictionary[];
  readonly sheet: MonitorSheet;
}

/** Ids, layouts and monitors as macros. It needs only the headers of a freestanding compiler. */
export function toCHeader({ mission, protocol, dictionaries, sheet }: HeaderSource): string {
  const { actions, policyOf } = compilePolicy(protocol, sheet);
  const macros = new Macros();
  const nodes = dictionaries.map((dictionary) => {
    const { name, apid } = dictionary;
    macros.tell(`The node ${name}`);
    const node = macros.define('', name, { APID: apid });
    defineReports(macros, node, dictionary, defineParameters(macros, node, dictionary));
    defineEvents(macros, node, dictionary);
    defineFunctions(macros, node, dictionary);
    defineAddresses(macros, node, dictionary);
    defineMonitors(macros, node, dictionary, {
      monitors: policyOf(name).monitors,
      actions: actions.filter((action) => action.node === name),
    });
    return node;
  });
  const guard = `FLATSAT_${nodes.join('_')}_INCLUDED`;
  return [
    cComment(`The dictionary of ${mission}, from "flatsat export c". Do not edit it.`),
    LEGEND,
    ...[`#ifndef ${guard}`, `#define ${guard}`, '', '#include <float.h>', '#include <stdint.h>'],
    MONITOR_TYPES,
    ...macros.lines,
    '\n#endif\n',
  ].join('\n');
}
