import { InputError, lookUp } from '../../core/errors.js';
import { present } from '../../core/layout/index.js';
import type { Sequence } from '../../core/sequence.js';
import { type Microseconds, ms, parseDuration, seconds } from '../../core/time.js';
import type { Unsubscribe } from '../../core/topic.js';
import { parseUtc } from '../../core/utc.js';
import type { HostFunction, Plain } from '../../hal/sandbox.js';
import type { LogLevel } from '../../protocol/dictionary.js';
import type { FlightNode } from '../kernel/node.js';
import type { Inbox } from './inbox.js';
import { PROCEDURE_LIMITS, type Rations } from './limits.js';

interface CommandOutcome {
  /** The name of the failure, if there was one. */
  readonly failure?: string;
  readonly replies: readonly Plain[];
}

/**
 * How procedures command a node, in whatever protocol it speaks. It checks a command, throwing an
 * `InputError` if that is wrong, and gives back the function that sends it.
 */
export type Commander = (
  name: string,
  args: Plain,
) => (onEnd: (outcome: CommandOutcome) => void) => Unsubscribe;

/** What the words of the language act on. */
export interface Surroundings {
  readonly node: FlightNode;
  readonly inbox: Inbox;
  readonly rations: Rations;
  readonly commander: Commander;
  log(level: LogLevel, text: string): void;
  beginStep(id: number, about: string): Sequence;
}

/** A word that checks its arguments at once, and gives what to do when it is yielded. */
type WaitingWord = (...args: readonly Plain[]) => Sequence<Plain | undefined>;

const LAST_STEP = 255;
/** The date may be set while a procedure waits for it. */
const DATE_CHECK = seconds(1);

export const showPlain = (value: Plain): string =>
  typeof value === 'object' ? JSON.stringify(value) : String(value);

/** A procedure's arguments, or values for it. Nothing unless it is a JSON object. */
export function parseValues(json: string): Plain | undefined {
  if (json.length > PROCEDURE_LIMITS.valuesLength || !/^\s*\{/.test(json)) return undefined;
  try {
    return JSON.parse(json) as Plain;
  } catch {
    return undefined;
  }
}

function durationOf(given: Plain = null, otherwise?: Microseconds): Microseconds {
  return given === null && otherwise !== undefined ? otherwise : parseDuration(showPlain(given));
}

/** The words that answer at once. */
export function instantWords(around: Surroundings): Record<string, HostFunction> {
  const { node } = around;
  const logger =
    (level: LogLevel): HostFunction =>
    (...parts) => {
      around.log(level, parts.map(showPlain).join(' '));
      return undefined;
    };
  return {
    read(name = null) {
      const { id } = lookUp('parameter', showPlain(name), node.dictionary.parameters);
      const slot = node.parametersById.get(id);
      const value = slot?.get();
      return slot?.isStale === true ? NaN : value;
    },
    now: () => node.board.realTimeClock.now() / ms(1),
    log: logger('info'),
    warn: logger('warning'),
  };
}

/** The words that need `yield`. */
export function waitingWords(around: Surroundings): Record<string, WaitingWord> {
  const { node, inbox, rations, commander } = around;

  function* only(sequence: Sequence): Sequence<undefined> {
    yield* sequence;
    return undefined;
  }

  function* sleepUntil(date: number): Sequence {
    const left = (): Microseconds => date - node.board.realTimeClock.now();
    while (left() > 0 && !inbox.isClosed) yield* inbox.sleep(Math.min(left(), DATE_CHECK));
  }

  function* command(send: ReturnType<Commander>, timeout: Microseconds): Sequence<Plain> {
    yield* inbox.sleep(rations.bookCommand(node.now()) - node.now());
    if (inbox.isClosed) return null;
    let outcome: CommandOutcome | undefined;
    const stopListening = send((heard) => {
      outcome ??= heard;
      inbox.wake();
    });
    const ended = yield* inbox.waitFor(() => outcome, timeout);
    stopListening();
    const { failure = null, replies } = ended ?? { failure: 'timeout', replies: [] };
    return { ok: failure === null, failure, replies };
  }

  function* event(ids: readonly number[], timeout: Microseconds): Sequence<Plain> {
    const raised = yield* inbox.waitFor(() => inbox.takeEvent(ids), timeout);
    if (!raised) return null;
    return { name: raised.type.name, data: present(raised.type.layout, raised.data) };
  }

  return {
    sleep: (duration) => only(inbox.sleep(durationOf(duration))),
    until: (date = null) =>
      only(sleepUntil(typeof date === 'number' ? ms(date) : parseUtc(showPlain(date)))),
    send: (name = null, args = null, timeout) =>
      command(
        commander(showPlain(name), args),
        durationOf(timeout, PROCEDURE_LIMITS.commandTimeout),
      ),
    event(names = null, timeout) {
      const listed: readonly Plain[] = Array.isArray(names) ? names : [names];
      const ids = listed.map((name) => lookUp('event', showPlain(name), node.dictionary.events).id);
      return event(ids, durationOf(timeout, Infinity));
    },
    receive: (timeout) => inbox.waitFor(() => inbox.takeValues(), durationOf(timeout, Infinity)),
    step(id, about = '') {
      if (typeof id !== 'number' || !Number.isInteger(id) || id < 1 || id > LAST_STEP)
        throw new InputError(`a step needs a number from 1 to ${LAST_STEP}`);
      return only(around.beginStep(id, showPlain(about)));
    },
  };
}
