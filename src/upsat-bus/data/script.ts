import { concatBytes } from '../../core/bytes.js';
import { InputError, within } from '../../core/errors.js';
import {
  bounded,
  bytes,
  encode,
  enumeration,
  Reader,
  record,
  u8,
  type ValueOf,
  Writer,
} from '../../core/layout/index.js';
import { type Microseconds, seconds, toSeconds } from '../../core/time.js';
import type { UnixTime } from '../../core/utc.js';
import { qb50Time, u16le, u32le } from '../dialect/numbers.js';
import { PROBE_COMMANDS } from './probe.js';

/** QB50 allows 2048, but one extended packet carries a byte less beside its store and file. */
const LONGEST_SCRIPT_BYTES = 2047;
export const MOST_SEQUENCES = 5;
export const LONGEST_WAIT = seconds(59 * 60 + 59);

/** The first three are for the OBC, and never reach the probe. */
export const SCRIPT_COMMANDS = {
  'power-on': 0xf1,
  'power-off': 0xf2,
  end: 0xfe,
  ...PROBE_COMMANDS,
} as const;

export interface ScriptCommand {
  readonly name: keyof typeof SCRIPT_COMMANDS;
  readonly counter: number;
  readonly data: Uint8Array;
  /** After the command. */
  readonly wait: Microseconds;
}

/** A QB50 science script: a daily table of times, each of which starts a sequence of commands. */
export interface Script {
  readonly start: UnixTime;
  readonly serial: number;
  readonly toolVersion: number;
  readonly type: number;
  readonly model: number;
  /** From midnight UTC. Sequences count from 1. */
  readonly times: readonly { readonly at: Microseconds; readonly sequence: number }[];
  /** The time in the entry that closes the table. It means nothing. */
  readonly closingTime: Microseconds;
  /** Each ends with `end`. */
  readonly sequences: readonly (readonly ScriptCommand[])[];
}

/** Why bytes are no script. */
export class ScriptError extends InputError {
  constructor(
    readonly kind: 'length' | 'checksum' | 'content',
    reason: string,
  ) {
    super(reason);
  }
}

const HEADER_BYTES = 12;
const CHECK_BYTES = 2;
const M_NLP = 2;
const [BEFORE_FIRST_SEQUENCE, END_OF_TIMES] = [0x40, 0x55];

const sixty = bounded(u8, { min: 0, max: 59 });
const header = record({ length: u16le, start: qb50Time, serial: u32le, tool: u8, kind: u8 });
const timeEntry = record({
  second: sixty,
  minute: sixty,
  hour: bounded(u8, { min: 0, max: 23 }),
  index: u8,
});
const commandEntry = record({
  second: sixty,
  minute: sixty,
  command: enumeration(u8, SCRIPT_COMMANDS),
  content: bytes(bounded(u8, { min: 1, max: 255 })),
});

/** The two running sums of Fletcher-16. Both are 0 over a whole script. */
function fletcherSums(content: Uint8Array): [number, number] {
  let [low, high] = [0, 0];
  for (const byte of content) {
    low = (low + byte) % 255;
    high = (high + low) % 255;
  }
  return [low, high];
}

function checkBytesOf(content: Uint8Array): Uint8Array {
  const [low, high] = fletcherSums(content);
  const first = 255 - ((low + high) % 255);
  return Uint8Array.of(first, 255 - ((low + first) % 255));
}

export function clockOf(time: Microseconds): { hour: number; minute: number; second: number } {
  const count = toSeconds(time);
  return {
    hour: Math.floor(count / 3600),
    minute: Math.floor(count / 60) % 60,
    second: count % 60,
  };
}

const timeOf = (clock: { hour?: number; minute: number; second: number }): Microseconds =>
  seconds(3600 * (clock.hour ?? 0) + 60 * clock.minute + clock.second);

/** What the probe is sent. */
export const probeBytesOf = ({ name, counter, data }: ScriptCommand): Uint8Array =>
  Uint8Array.of(SCRIPT_COMMANDS[name], 1 + data.length, counter, ...data);

/** What names a script in an error record: its check bytes, and its header without the length. */
export const identityOf = (file: Uint8Array): Uint8Array =>
  concatBytes([file.subarray(-CHECK_BYTES), file.subarray(2, HEADER_BYTES)]);

export function encodeScript(script: Script): Uint8Array {
  const writer = new Writer(256);
  for (const { at, sequence } of script.times)
    timeEntry.write(writer, { ...clockOf(at), index: BEFORE_FIRST_SEQUENCE + sequence });
  timeEntry.write(writer, { ...clockOf(script.closingTime), index: END_OF_TIMES });
  for (const { name, counter, data, wait } of script.sequences.flat()) {
    const content = Uint8Array.of(counter, ...data);
    commandEntry.write(writer, { ...clockOf(wait), command: name, content });
  }
  const length = HEADER_BYTES + writer.length + CHECK_BYTES;
  if (length > LONGEST_SCRIPT_BYTES)
    throw new InputError(`the script takes ${length} bytes, and ${LONGEST_SCRIPT_BYTES} fit`);
  const tool = (M_NLP << 5) | script.toolVersion;
  const kind = (script.model << 5) | script.type;
  const content = concatBytes([encode(header, { ...script, length, tool, kind }), writer.finish()]);
  return concatBytes([content, checkBytesOf(content)]);
}

/** Bad bytes give an error as the result. A time may name a sequence that is missing. */
export function decodeScript(file: Uint8Array): Script | ScriptError {
  const { length } = file;
  if (length < HEADER_BYTES + CHECK_BYTES || length > LONGEST_SCRIPT_BYTES)
    return new ScriptError('length', `a script cannot be ${length} bytes long`);
  const reader = new Reader(file.subarray(0, -CHECK_BYTES));
  const fields = header.read(reader);
  if (fields.length !== length)
    return new ScriptError('length', `its header claims ${fields.length} bytes, not ${length}`);
  if (fletcherSums(file).some((sum) => sum !== 0))
    return new ScriptError('checksum', 'its checksum does not match');
  try {
    return { ...describedBy(fields), ...readTimes(reader), sequences: readSequences(reader) };
  } catch (error) {
    if (error instanceof InputError) return new ScriptError('content', error.message);
    throw error;
  }
}

function describedBy(
  fields: ValueOf<typeof header>,
): Omit<Script, 'times' | 'closingTime' | 'sequences'> {
  const { start, serial, tool, kind } = fields;
  if (tool >> 5 !== M_NLP) throw new InputError(`it is for unit ${tool >> 5}, not for the m-NLP`);
  if (kind >> 5 > 3) throw new InputError('byte 11: its top bit is set');
  return { start, serial, toolVersion: tool & 0x1f, type: kind & 0x1f, model: kind >> 5 };
}

function readTimes(reader: Reader): Pick<Script, 'times' | 'closingTime'> {
  const times = [];
  for (;;) {
    const place = `the time at byte ${reader.offset}`;
    const entry = within(place, () => timeEntry.read(reader));
    if (entry.index === END_OF_TIMES) return { times, closingTime: timeOf(entry) };
    const sequence = entry.index - BEFORE_FIRST_SEQUENCE;
    if (sequence < 1 || sequence > MOST_SEQUENCES)
      throw new InputError(`${place}: index ${entry.index} names no sequence`);
    times.push({ at: timeOf(entry), sequence });
  }
}

/** Command by command, so that no parameter is taken for the end of a sequence. */
function readSequences(reader: Reader): ScriptCommand[][] {
  const sequences: ScriptCommand[][] = [];
  let open: ScriptCommand[] = [];
  while (reader.remaining > 0) {
    const entry = within(`the command at byte ${reader.offset}`, () => commandEntry.read(reader));
    const { command: name, content } = entry;
    open.push({ name, counter: content[0] ?? 0, data: content.slice(1), wait: timeOf(entry) });
    if (name !== 'end') continue;
    sequences.push(open);
    open = [];
  }
  if (open.length > 0) throw new InputError(`S${sequences.length + 1} has no end`);
  if (sequences.length > MOST_SEQUENCES)
    throw new InputError(`it has more than ${MOST_SEQUENCES} sequences`);
  return sequences;
}
