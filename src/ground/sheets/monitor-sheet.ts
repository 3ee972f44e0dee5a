import { foldName, InputError, lookUp, quote } from '../../core/errors.js';
import { bounded, coerce, u16 } from '../../core/layout/index.js';
import { parseCall } from '../../core/text.js';
import { days, formatDuration, type Microseconds, ms } from '../../core/time.js';
import { compileCommand, findCommand } from '../commands.js';
import type { CommandType, GroundProtocol } from '../protocol.js';
import type { Dictionary, Parameter } from '../../protocol/dictionary.js';
import {
  type MonitorDefinition,
  NO_EVENT,
  RECOVERY_LIMITS,
  type Validity,
} from '../../protocol/recovery-policy.js';
import { withDecimalPoints } from './calls.js';
import { maskFor, parseCheck } from './checks.js';
import { parseComparison } from './comparison.js';
import type { Row } from './row.js';
import { builtInSheet, partSheet, type Sheet } from './sheet.js';
import { nameOfRow, pagesOf, readTable, uniqueIds } from './table.js';

const COLUMNS = [
  'id',
  'parameter',
  'valid when',
  'interval',
  'repetitions',
  'nominal',
  'event',
  'action',
] as const;
const LONGEST_INTERVAL = days(7);

type MonitorRow = Row<(typeof COLUMNS)[number]>;

export interface SheetMonitor extends MonitorDefinition {
  readonly node: string;
}

interface SheetAction {
  /** The node that holds it, which need not be the one that it commands. */
  readonly node: string;
  readonly eventId: number;
  /** As the sheet has it. */
  readonly text: string;
  readonly call: { readonly name: string; readonly args: unknown };
}

/** A monitor sheet, checked against a mission. */
export interface MonitorSheet {
  readonly source: string;
  /** The worksheets that were read, of a workbook that has several. */
  readonly pages?: readonly string[];
  readonly monitors: readonly SheetMonitor[];
  readonly actions: readonly SheetAction[];
}

/** What a sheet is read against. Any mission is one. */
export interface Monitored {
  readonly monitorSheets: Readonly<Record<string, string>>;
  readonly partMonitors?: string;
  createProtocol(): GroundProtocol;
}

/** Takes `eps.charge`, and `charge` too where `home` has it, or else only one node. */
function findParameter(
  { dictionaries }: GroundProtocol,
  name: string,
  home?: Dictionary,
): { dictionary: Dictionary; parameter: Parameter } {
  const [, node, bare = name] = /^(\w+)\.(\w+)$/.exec(name) ?? [];
  const owner = node === undefined ? home : dictionaries.find((each) => each.name === node);
  const exact = owner?.parameters.get(bare);
  if (owner && exact) return { dictionary: owner, parameter: exact };
  const spellings = new Map<string, { dictionary: Dictionary; parameter: Parameter }>();
  for (const dictionary of dictionaries) {
    for (const parameter of dictionary.parameters.values()) {
      const owners = dictionaries.filter(({ parameters }) => parameters.has(parameter.name));
      if (dictionary === home || owners.length === 1)
        spellings.set(parameter.name, { dictionary, parameter });
      spellings.set(`${dictionary.name}.${parameter.name}`, { dictionary, parameter });
    }
  }
  return lookUp('parameter', name, spellings);
}

function parseEvent(dictionary: Dictionary, text: string): number {
  const id = /^\d/.test(text) ? coerce(u16, text) : lookUp('event', text, dictionary.events).id;
  const event = dictionary.eventsById.get(id);
  if (id !== NO_EVENT && (!event || event.data)) {
    throw new InputError(
      `a monitor cannot raise event ${quote(text)}; take one of the mission's, or any from 1 to 127`,
    );
  }
  return id;
}

function parseValidity(protocol: GroundProtocol, dictionary: Dictionary, text: string): Validity {
  if (/\b(and|or)\b|[&|]/i.test(text)) {
    throw new InputError(
      'PUS cannot express this: a monitor has one validity condition, on one parameter',
    );
  }
  const comparison = parseComparison(text);
  const { parameter, dictionary: owner } = findParameter(protocol, comparison.name, dictionary);
  if (owner !== dictionary) {
    throw new InputError(
      `PUS cannot express this: a monitor of ${dictionary.name} cannot see ${owner.name}`,
    );
  }
  const { mask, value } = maskFor(parameter, comparison);
  return { parameterId: parameter.id, mask, expected: value };
}

function checkInterval(interval: Microseconds): Microseconds {
  const { shortestInterval } = RECOVERY_LIMITS;
  if (interval >= shortestInterval && interval <= LONGEST_INTERVAL && interval % ms(1) === 0)
    return interval;
  throw new InputError(
    `it must be whole milliseconds, from ${formatDuration(shortestInterval)} to ${formatDuration(LONGEST_INTERVAL)}`,
  );
}

/** `set a=1 b=2`, or any command or function of the mission. */
function parseAction(
  protocol: GroundProtocol,
  dictionary: Dictionary,
  row: MonitorRow,
  text: string,
): SheetAction['call'] {
  const call = parseCall(text);
  if (call.name.toLowerCase() !== 'set') {
    const isOwn = ({ name, node }: CommandType): boolean =>
      node === dictionary.name && foldName(name) === foldName(call.name);
    const { name, node, args } = protocol.commands.find(isOwn) ?? findCommand(protocol, call.name);
    return withDecimalPoints({ ...call, name: `${node}.${name}` }, args.fields, (value) =>
      row.withPoints(value),
    );
  }
  const owners = new Set<Dictionary>();
  const parameters = Object.entries(call.args).map(([name, value]) => {
    const { parameter, dictionary: owner } = findParameter(protocol, name, dictionary);
    owners.add(owner);
    if (parameter.writable !== true) throw new InputError(`${parameter.name} is read-only`);
    return {
      parameterId: parameter.id,
      value: coerce<unknown>(parameter.type, row.withPoints(value).replace(/[,;]$/, '')),
    };
  });
  const [owner] = owners;
  if (!owner) throw new InputError('"set" needs at least one name=value');
  if (owners.size > 1) throw new InputError('one command cannot set parameters of two nodes');
  return { name: `${owner.name}.setParameters`, args: { parameters } };
}

export function readMonitorSheet(sheet: Sheet, mission: Monitored): MonitorSheet {
  const protocol = mission.createProtocol();
  const unique = uniqueIds<number>();
  const monitors: SheetMonitor[] = [];
  const actions = new Map<string, SheetAction & { line: string; row: MonitorRow }>();
  const rows = readTable(sheet, COLUMNS);
  const watchedBy = (row: MonitorRow): ReturnType<typeof findParameter> =>
    row.required('parameter', (text) => findParameter(protocol, text));
  const ofParts = partSheet(sheet, mission.partMonitors);
  const watched = new Set(ofParts && rows.map((row) => watchedBy(row).parameter));
  const added = (ofParts ? readTable(ofParts, COLUMNS) : []).filter(
    (row) => !watched.has(watchedBy(row).parameter),
  );

  for (const row of [...rows, ...added]) {
    const { dictionary, parameter } = watchedBy(row);
    const { name: node } = dictionary;
    const checkRoom = (entries: Iterable<{ node: string }>, what: 'monitors' | 'actions'): void => {
      if ([...entries].filter((entry) => entry.node === node).length === RECOVERY_LIMITS[what]) {
        throw new InputError(`a node has at most ${RECOVERY_LIMITS[what]} ${what}`);
      }
    };
    const monitorId = row.required('id', (text) => {
      checkRoom(monitors, 'monitors');
      return unique(coerce(u16, row.withPoints(text)), row);
    });
    const always = { parameterId: parameter.id, mask: 0, expected: 0 };
    const eventId =
      row.optional('event', (text) => parseEvent(dictionary, row.withPoints(text))) ?? NO_EVENT;
    monitors.push({
      node,
      monitorId,
      parameterId: parameter.id,
      validity:
        row.optional('valid when', (text) =>
          /^always$/i.test(text) ? always : parseValidity(protocol, dictionary, text),
        ) ?? always,
      interval: row.required('interval', (text) => checkInterval(row.duration('interval', text))),
      repetitions: row.required('repetitions', (text) =>
        coerce(
          bounded(u16, { min: 1, max: u16.max }),
          row.withPoints(text).replace(/\s*(x|×|times)$/i, ''),
        ),
      ),
      check: row.required('nominal', (text) => {
        const check = parseCheck(parameter, row.withPoints(text), eventId);
        if (check.type !== 'expected') row.checkUnit('nominal', parameter.unit);
        return check;
      }),
    });
    row.optional('action', (text) => {
      if (eventId === NO_EVENT) throw new InputError('an action needs an event to set it off');
      const call = parseAction(protocol, dictionary, row, text);
      const line = `${call.name}: ${compileCommand(protocol, call).text}`;
      const key = `${node} ${eventId}`;
      const earlier = actions.get(key);
      const isOverruled = earlier && rows.includes(earlier.row) && added.includes(row);
      if (earlier && earlier.line !== line && !isOverruled) {
        throw new InputError(
          `PUS allows one action for each event, and ${nameOfRow(earlier.row, row)} gives event ${eventId} another`,
        );
      }
      if (!earlier) checkRoom(actions.values(), 'actions');
      actions.set(key, earlier ?? { node, eventId, text, call, line, row });
    });
  }
  return {
    source: sheet.source,
    pages: pagesOf(sheet, rows),
    monitors,
    actions: [...actions.values()].map(({ node, eventId, text, call }) => ({
      node,
      eventId,
      text,
      call,
    })),
  };
}

/** The sheet itself, the mission's own of that name, or its default. */
export function monitorSheetOf(mission: Monitored, given?: string | MonitorSheet): MonitorSheet {
  return typeof given === 'object'
    ? given
    : readMonitorSheet(builtInSheet(mission.monitorSheets, given), mission);
}
