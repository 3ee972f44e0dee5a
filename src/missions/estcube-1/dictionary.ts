import {
  bounded,
  deduced,
  enumeration,
  type Fields,
  InputError,
  integer,
  type Layout,
  list,
  named,
  noted,
  record,
  type Scalar,
  seconds,
  text,
  type TimeLayout,
  toSeconds,
  u8,
  u16,
  u32,
  type ValueOf,
} from '../../core/index.js';
import type { Dictionary, DictionarySpec, Parameter } from '../../protocol/index.js';
import { type Command, type CommandGroup, defineCommands, type Report } from './commands.js';
import { ENDPOINTS, type NodeName } from './wire.js';

/** Whole seconds of Unix time. */
export const time: TimeLayout = {
  kind: 'time',
  sizeBytes: 4,
  read: (reader) => seconds(u32.read(reader)),
  write: (writer, value) => u32.write(writer, Math.floor(toSeconds(value))),
};

/** What a clock says. It stops in 2106, so that a clock which has run past that can still be read. */
export const stamp: TimeLayout = {
  ...time,
  write: (writer, value) => time.write(writer, Math.min(value, seconds(u32.max))),
};

export const endpoint = enumeration(u8, ENDPOINTS);
export const health = enumeration(u8, { ok: 0, silent: 1 });
export const packetId = integer({ sizeBytes: 3 });

/** The first three are no failure: `more` says that further replies follow. */
const result = enumeration(u8, {
  done: 0,
  more: 1,
  released: 2,
  'unknown-command': 3,
  length: 4,
  'too-deep': 5,
  'too-long': 6,
  'bad-data': 7,
  busy: 8,
  'unknown-id': 9,
  duplicate: 10,
  full: 11,
  'wrong-state': 12,
  protected: 13,
  'read-only': 14,
  'in-use': 15,
  timeout: 16,
  'device-failed': 17,
  internal: 18,
  corrupt: 19,
  locked: 20,
  aborted: 21,
});
export type Result = ValueOf<typeof result>;
export type Failure = Exclude<Result, 'done' | 'more' | 'released'>;

const reportOf = <const Of extends Fields>(id: number, name: string, about: string, fields: Of) =>
  ({ id, name, about, layout: record(fields) }) as const;

/** It ends every packet of an answer, which is how an answer is told from a command. */
export const VERDICT = reportOf(2, 'verdict', 'What became of a command', {
  command: noted(u16, 'The first two bytes of its header'),
  block: noted(u8, 'The third'),
  result,
});
export const BUFFERED = reportOf(3, 'buffered', 'This packet is in the telemetry buffer', {
  packetId,
});
export const LOG_LINE = reportOf(4, 'log', 'A line of the node’s log', {
  uptimeMs: u32,
  level: enumeration(u8, { debug: 0, info: 1, warning: 2, error: 3 }),
  text: text(u8),
});
const EVENT_ID = 7;
/** The id of the report that every node has under the name `housekeeping`. */
export const HOUSEKEEPING_ID = 5;

export const coreCommands = defineCommands({
  ping: {
    id: 1,
    about: 'Ask for the node’s time',
    reply: { time: stamp },
    replyName: 'pong',
    immediate: true,
  },
  resetNode: { id: 8, about: 'Reset the node', dangerous: true, immediate: true },
});

/** So that the values fit one reply. */
const MOST_PARAMETERS = 24;

type Setting = Readonly<{ parameterId: number; value: Scalar }>;
type Settings = Readonly<{ parameters: readonly Setting[] }>;

type ParameterCommands = Readonly<{
  getParameters: Command<Readonly<{ parameterIds: readonly number[] }>, Settings>;
  setParameters: Command<Settings>;
  set: Command<Setting>;
}>;

function parameterCommands({ parameters }: Dictionary): ParameterCommands {
  const idsOf = (chosen: readonly Parameter[]): typeof u8 =>
    named(u8, new Map(chosen.map(({ name, id }) => [name, id])));
  const all = [...parameters.values()];
  const types = new Map(all.map(({ id, type }): [number, Layout<Scalar>] => [id, type]));
  const value = deduced('parameterId', types);
  const count = bounded(u8, { min: 0, max: MOST_PARAMETERS });
  const writable = { parameterId: idsOf(all.filter((each) => each.writable === true)), value };
  return defineCommands({
    getParameters: {
      id: 9,
      about: 'Ask for a chosen set of parameters',
      args: { parameterIds: list(count, idsOf(all)) },
      reply: { parameters: list(count, record({ parameterId: idsOf(all), value })) },
      replyName: 'parameters',
    },
    setParameters: {
      id: 10,
      about: 'Set writable parameters, in RAM',
      args: { parameters: list(count, record(writable)) },
    },
    set: { id: 11, about: 'Set one writable parameter, in RAM', args: writable },
  });
}

/** Each report of the dictionary is the reply to a command of the same id. */
function housekeepingCommands({ housekeeping }: Dictionary): CommandGroup {
  const specs = [...housekeeping.values()].map(({ name, id, about, parameters }) => {
    const reply = Object.fromEntries(parameters.map((each) => [each.name, each.type]));
    const command = `get${name.charAt(0).toUpperCase()}${name.slice(1)}`;
    return [command, { id, about, reply, replyName: name }] as const;
  });
  return defineCommands(Object.fromEntries(specs));
}

function eventReport({ events }: Dictionary): Report {
  const all = [...events.values()];
  const fields: Fields = {
    eventId: named(u8, new Map(all.map(({ name, id }) => [name, id]))),
    data: deduced('eventId', new Map(all.map(({ id, layout }) => [id, layout]))),
  };
  return reportOf(EVENT_ID, 'event', 'Something has happened', fields);
}

/** All that one node can be told, and can say, on ICP. */
export class Profile<Spec extends DictionarySpec = DictionarySpec> {
  readonly name: NodeName;
  readonly endpoint: number;
  readonly parameterCommands: ParameterCommands;
  readonly housekeepingCommands: CommandGroup;
  readonly event: Report;
  /** By id. */
  readonly commands = new Map<number, Command>();
  readonly reports = new Map<number, Report>();

  constructor(
    readonly dictionary: Dictionary<Spec>,
    groups: readonly CommandGroup[],
  ) {
    this.name = dictionary.name as NodeName;
    this.endpoint = ENDPOINTS[this.name];
    this.parameterCommands = parameterCommands(dictionary);
    this.housekeepingCommands = housekeepingCommands(dictionary);
    this.event = eventReport(dictionary);
    for (const report of [VERDICT, BUFFERED, LOG_LINE, this.event])
      this.reports.set(report.id, report);
    const all = [coreCommands, this.parameterCommands, this.housekeepingCommands, ...groups];
    for (const command of all.flatMap((group): Command[] => Object.values(group))) {
      const { id, name, reply } = command;
      const other = this.commands.get(id) ?? this.reports.get(id);
      if (other) throw new InputError(`${other.name} and ${name} both have id ${id}`);
      this.commands.set(id, command);
      if (reply) this.reports.set(id, reply);
    }
  }
}
