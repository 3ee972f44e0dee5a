import {
  type Fields,
  record,
  type RecordLayout,
  type Siblings,
  type ValuesOf,
} from '../../core/index.js';
import { type Header, writeMessage } from './wire.js';

interface CommandSpec {
  /** 0 to 1023. Its reply has the same. */
  readonly id: number;
  readonly about: string;
  readonly args?: Fields;
  /** At most 220 bytes. A field with the very type of a parameter is a sample of it. */
  readonly reply?: Fields;
  /** The command's own name, unless given. */
  readonly replyName?: string;
  /** Ground tools ask before they send it. */
  readonly dangerous?: boolean;
  /** It is sent with the flag that takes it past the queue. */
  readonly immediate?: boolean;
  /** Another node that sends it gets no verdict. */
  readonly unanswered?: boolean;
}

/** A reply, or something that a node says unasked. */
export interface Report<Values = Siblings> {
  readonly id: number;
  readonly name: string;
  readonly about: string;
  readonly layout: RecordLayout<Values>;
}

export interface Command<Args = Siblings, Reply = Siblings> extends Omit<
  CommandSpec,
  'args' | 'reply' | 'replyName'
> {
  readonly name: string;
  readonly args: RecordLayout<Args>;
  readonly reply: Report<Reply> | undefined;
}

type ValuesAt<Spec, Key extends string> =
  Spec extends Readonly<Record<Key, infer Of extends Fields>> ? ValuesOf<Of> : Siblings;

type Commands<Specs> = {
  readonly [Name in keyof Specs]: Command<
    ValuesAt<Specs[Name], 'args'>,
    ValuesAt<Specs[Name], 'reply'>
  >;
};

export type CommandGroup = Readonly<Record<string, Command>>;

/**
 * Declares commands with their replies, once for flight and ground.
 *
 * @example
 * const echoCommands = defineCommands({
 *   echo: { id: 900, about: 'Send text back', args: { text: text(u8) }, reply: { text: text(u8) } },
 * });
 * subsystem.serve(echoCommands, { echo: ({ text }, request) => request.reply({ text }) });
 */
export function defineCommands<const Specs extends Readonly<Record<string, CommandSpec>>>(
  specs: Specs,
): Commands<Specs> {
  const entries = Object.entries<CommandSpec>(specs).map(([name, spec]): [string, Command] => {
    const { args = {}, reply, replyName = name, ...rest } = spec;
    const report = reply && {
      id: spec.id,
      name: replyName,
      about: spec.about,
      layout: record(reply),
    };
    return [name, { ...rest, name, args: record(args), reply: report }];
  });
  return Object.fromEntries(entries) as Commands<Specs>;
}

export function encodeCommand<Args>(
  command: Command<Args, unknown>,
  args: Args,
  header: Omit<Header, 'id'>,
): Uint8Array {
  const { id, immediate: isImmediate } = command;
  return writeMessage({ id, isImmediate, ...header }, (writer) => command.args.write(writer, args));
}

export function encodeReport<Values>(
  report: Report<Values>,
  values: Values,
  source: number,
): Uint8Array {
  return writeMessage({ id: report.id, source }, (writer) => report.layout.write(writer, values));
}
