import { InputError, lookUp, matchName, quote, within } from '../core/errors.js';
import { coerce, type Siblings } from '../core/layout/index.js';
import { type Call, formatCall, parseCall, plainText } from '../core/text.js';
import { formatDuration, type Microseconds, parseDuration, seconds } from '../core/time.js';
import { Topic, type Unsubscribe } from '../core/topic.js';
import type { Fault, Part, PartKind } from './part.js';
import type { Timeline, Timer } from '../core/timeline.js';

type Until = 'mended' | 'power-cycle' | 'reset' | Microseconds;

/** Faster than this, a fault is better told as one that lasts, or as noise. */
const LEAST_PERIOD = seconds(1);

/** A fault with its arguments checked, ready to inject. */
export interface Injection {
  readonly fault: Fault;
  readonly args: Siblings;
  /** Of each occurrence, if it repeats. */
  readonly until: Until;
  /** From the start of one occurrence to the next. */
  readonly every: Microseconds | undefined;
  /** In a form that reads back as the same injection. */
  readonly text: string;
}

interface FaultChange {
  readonly injection: Injection;
  readonly isStart: boolean;
  /** True for the start of any occurrence but the first. */
  readonly isRepeat?: boolean;
}

function parseUntil(text: string, part: Part, canPowerCycle: boolean): Until {
  const word = matchName(text, ['mended', 'power-cycle', 'reset']) as Until | undefined;
  if (word === 'power-cycle' && !canPowerCycle) {
    throw new InputError(`${part.name} has no power to cycle`);
  }
  if (word !== undefined) return word;
  if (/^[\d.]/.test(text)) return parseDuration(text);
  throw new InputError(`${quote(text)} is none of power-cycle, reset, mended or a duration`);
}

function parseEvery(text: string, { options }: Fault, until: Until): Microseconds {
  const every = parseDuration(text);
  if (every < LEAST_PERIOD)
    throw new InputError(`it must be at least ${formatDuration(LEAST_PERIOD)}`);
  if (typeof until === 'number' && until >= every)
    throw new InputError(`it must be longer than "until", which is ${formatDuration(until)}`);
  if (until === 'mended' && options.momentary !== true && options.endsItself !== true)
    throw new InputError('the fault lasts until it is mended, so give "until" too');
  return every;
}

/** The catalogue of all parts' faults, and those of them that are in force. */
export class Faults {
  readonly changes = new Topic<FaultChange>();
  private readonly inForce = new Map<Fault, { injection: Injection; stopWatching: Unsubscribe }>();
  private readonly repeating = new Map<Fault, { injection: Injection; timer: Timer }>();

  constructor(
    private readonly parts: ReadonlyMap<string, Part>,
    private readonly timeline: Timeline,
    private readonly resets: Pick<Topic<unknown>, 'subscribe'>,
  ) {}

  get catalogue(): ReadonlyMap<string, Fault> {
    return new Map(
      [...this.parts.values()].flatMap((part) =>
        part.faults.map((fault) => [fault.name, fault] as const),
      ),
    );
  }

  /** One that repeats counts between its occurrences too. */
  get active(): Injection[] {
    return [
      ...new Map<Fault, { injection: Injection }>([...this.inForce, ...this.repeating]).values(),
    ].map(({ injection }) => injection);
  }

  get isAnyRepeating(): boolean {
    return this.repeating.size > 0;
  }

  /** What tells that a part's power is cycled. Nothing for one that has none, as a wire has not. */
  powerLostOf({ options: { powerLost, kind, connectedTo = [] } }: Part): Topic | undefined {
    if (powerLost || kind !== 'device') return powerLost;
    const neighbours = connectedTo.flatMap((name) => this.parts.get(name)?.options ?? []);
    const ofFirst = (wanted: PartKind): Topic | undefined =>
      neighbours.find((each) => each.kind === wanted)?.powerLost;
    return ofFirst('switch') ?? ofFirst('node');
  }

  /** Reads `part.mode key=value … until=… every=…`. */
  parse(given: string | Call): Injection {
    const call = typeof given === 'string' ? parseCall(plainText(given)) : given;
    const fault = lookUp('fault', call.name, this.catalogue);
    const { part, options, layout } = fault;
    const keyOf = (name: string): string => matchName(name, Object.keys(call.args)) ?? name;
    return within(fault.name, () => {
      const { [keyOf('until')]: end, [keyOf('every')]: period, ...args } = call.args;
      if (end !== undefined && options.momentary === true) {
        throw new InputError('it is over at once, so it takes no "until"');
      }
      const values = coerce(layout, args);
      const until =
        end === undefined
          ? (options.until ?? 'mended')
          : within('until', () => parseUntil(end, part, this.powerLostOf(part) !== undefined));
      return {
        fault,
        args: values,
        until,
        every:
          period === undefined
            ? undefined
            : within('every', () => parseEvery(period, fault, until)),
        text: formatCall({ name: fault.name, args: call.args }),
      };
    });
  }

  /** A fault that is in force already, or that repeats, is replaced. */
  inject(injection: Injection): void {
    const { fault, every } = injection;
    this.endForGood(fault);
    if (every !== undefined) {
      const timer = this.timeline.every(every, () => {
        if (!this.inForce.has(fault)) this.start(injection, true);
      });
      this.repeating.set(fault, { injection, timer });
    }
    this.start(injection, false);
  }

  /** Ends one fault, or all of a part's. */
  mend(name: string): void {
    const targets = new Map<string, readonly Fault[]>();
    for (const part of this.parts.values()) targets.set(part.name, part.faults);
    for (const fault of this.catalogue.values()) targets.set(fault.name, [fault]);
    for (const fault of lookUp('fault or part', name, targets)) this.endForGood(fault);
  }

  /** Ends this occurrence. A fault that repeats comes again. */
  end(fault: Fault): void {
    const entry = this.inForce.get(fault);
    if (!entry) return;
    this.inForce.delete(fault);
    entry.stopWatching();
    this.changes.publish({ injection: entry.injection, isStart: false });
    fault.end();
  }

  private start(injection: Injection, isRepeat: boolean): void {
    const { fault } = injection;
    this.changes.publish({ injection, isStart: true, isRepeat });
    fault.start(injection.args);
    // Only now, since the fault may itself have cut the power that would end it.
    if (fault.active)
      this.inForce.set(fault, { injection, stopWatching: this.watchForEnd(injection) });
  }

  private watchForEnd({ fault, until }: Injection): Unsubscribe {
    const end = (): void => this.end(fault);
    if (typeof until === 'number') {
      const timer = this.timeline.after(until, end);
      return () => this.timeline.cancel(timer);
    }
    const ending = {
      mended: undefined,
      reset: fault.part.options.wasReset ?? this.resets,
      'power-cycle': this.powerLostOf(fault.part),
    }[until];
    return ending?.subscribe(end) ?? ((): void => undefined);
  }

  private endForGood(fault: Fault): void {
    const timer = this.repeating.get(fault)?.timer;
    if (timer) this.timeline.cancel(timer);
    this.repeating.delete(fault);
    this.end(fault);
  }
}
