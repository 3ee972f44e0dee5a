import { toHex } from '../core/bytes.js';
import { InputError, within } from '../core/errors.js';
import {
  coerce,
  type Json,
  type JsonObject,
  present,
  type Siblings,
} from '../core/layout/index.js';
import { findCommand, shortNameOf } from './find-command.js';
import type { CommandType, GroundProtocol, Packet } from './protocol.js';
import { DEEPEST_NESTING, LineReader } from './terminal/line-reader.js';
import { writeCommand } from './terminal/line-writer.js';

export { findCommand };

export interface CompiledCommand {
  readonly type: CommandType;
  readonly args: JsonObject;
  /** As one line, which the terminal reads back. */
  readonly text: string;
  readonly packet: Uint8Array;
  /** Whole packets inside it that were given by name. The node will report on their release. */
  readonly nested: readonly CompiledCommand[];
  /** The first that is dangerous, of itself and the commands that it carries. */
  readonly danger: CommandType | undefined;
}

interface CommandInput {
  /** Without `args`, it may be a whole line as typed in the terminal. */
  readonly name: string;
  readonly args?: unknown;
  readonly storedAs?: number;
}

function asCommandInput(input: unknown): CommandInput {
  if (typeof input === 'string') return { name: input };
  const { name, args } = (input ?? {}) as Siblings;
  if (typeof name !== 'string')
    throw new InputError('must be hex, a command line, or { name, args }');
  return { name, args };
}

function callOf(protocol: GroundProtocol, request: CommandInput): CommandInput {
  if (request.args !== undefined || !/[\s;]/.test(request.name)) return request;
  const calls = new LineReader(protocol, request.name).read();
  if (calls[0] && calls.length === 1) return calls[0];
  throw new InputError(`one command is wanted here, not ${calls.length}`);
}

function compile(protocol: GroundProtocol, request: CommandInput, depth: number): CompiledCommand {
  if (depth > DEEPEST_NESTING)
    throw new InputError(`commands nest at most ${DEEPEST_NESTING} deep`);
  const call = callOf(protocol, request);
  const type = findCommand(protocol, call.name);
  return within(type.name, () => {
    const carried: CompiledCommand[] = [];
    const values = coerce(type.args, call.args, (input) => {
      const inner = compile(protocol, asCommandInput(input), depth + 1);
      carried.push(inner);
      return inner.packet;
    });
    const packet =
      (depth > 0 ? protocol.encodeCarried?.(type, values) : undefined) ??
      protocol.encode(type, values, request.storedAs);
    const args = present(type.args, values) as JsonObject;
    // Each carried command is shown as its line and not as hex, so that people can check it.
    const lines = new Map(carried.map((inner) => [toHex(inner.packet), inner.text]));
    const name = depth > 0 ? shortNameOf(protocol, type) : type.name;
    return {
      ...{ type, args, packet },
      text: writeCommand(name, type.args, args, (hex) => lines.get(hex)),
      nested: protocol.encodeCarried ? [] : carried.flatMap((inner) => [inner, ...inner.nested]),
      danger: type.dangerous ? type : carried.find(({ danger }) => danger)?.danger,
    };
  });
}

/** Checks a command's arguments, as typed or as JSON, and encodes it. */
export function compileCommand(protocol: GroundProtocol, request: CommandInput): CompiledCommand {
  return compile(protocol, request, 0);
}

function withBlanks(shown: Json, blanks: ReadonlySet<string>, name = ''): Json {
  if (blanks.has(name)) return String(NaN);
  if (typeof shown !== 'object' || shown === null) return shown;
  if (Array.isArray(shown))
    return shown.map((item: Json, index) => withBlanks(item, blanks, `${name}[${index}]`));
  return Object.fromEntries(
    Object.entries(shown).map(([key, field]) => [
      key,
      withBlanks(field, blanks, name === '' ? key : `${name}.${key}`),
    ]),
  );
}

/** A packet's fields as people and JSON should see them. */
export function presentValues({ layout, values, meaning: { blanks } }: Packet): JsonObject {
  const shown = present(layout, values);
  return (blanks ? withBlanks(shown, blanks) : shown) as JsonObject;
}
