import { messageOf } from '../../core/errors.js';
import {
  clipText,
  type Fields,
  type Scalar,
  type Siblings,
  type ValueOf,
  type ValuesOf,
} from '../../core/layout/index.js';
import type { Sequence } from '../../core/sequence.js';
import { type Microseconds, ms, seconds, toSeconds } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import type { Board } from '../../hal/board.js';
import type { Dictionary, DictionarySpec, LogLevel } from '../../protocol/dictionary.js';
import { SYSTEM_EVENTS, type SYSTEM_PARAMETERS } from '../../protocol/system-entries.js';
import { Events } from './events.js';
import type { TaskBody, TaskStatistics } from './job.js';
import { ParameterSlot } from './parameters.js';
import {
  type Host,
  type PeriodicOptions,
  PRIORITY,
  Scheduler,
  type Task,
  type TaskOptions,
} from './scheduler.js';
import type { Work } from './work.js';

const LONGEST_LOG_BYTES = 200;
const LONGEST_NAME_BYTES = 40;
const FEEDS_PER_TIMEOUT = 4;
const DRAIN_TIME = ms(100);

interface LogLine {
  readonly uptime: Microseconds;
  readonly level: LogLevel;
  readonly text: string;
}

type Slots<Specs> = {
  readonly [Name in keyof Specs]: Specs[Name] extends { type: infer Type }
    ? ParameterSlot<ValueOf<Type> & Scalar>
    : never;
};

type Functions<Specs> = {
  readonly [Name in keyof Specs]: (
    args: Specs[Name] extends { args: infer Args extends Fields } ? ValuesOf<Args> : Siblings,
  ) => Work;
};

type EventData<Spec> = Spec extends { data: infer Data extends Fields }
  ? [data: ValuesOf<Data>]
  : [];

/** A running node as services and mechanisms see it, whatever its dictionary. */
export class FlightNode {
  readonly parameters: Slots<typeof SYSTEM_PARAMETERS>;
  readonly parametersById: ReadonlyMap<number, ParameterSlot>;
  readonly events: Events;
  readonly logged = new Topic<LogLine>();
  readonly functions = new Map<string, (args: Siblings) => Work>();
  private readonly scheduler: Scheduler;
  private readonly resetter: Task;

  constructor(
    readonly board: Board,
    readonly dictionary: Dictionary,
    hostOf?: (task: string) => Host,
  ) {
    const slots = [...dictionary.parameters.values()].map((each) => new ParameterSlot(each));
    const byName: object = Object.fromEntries(slots.map((slot) => [slot.parameter.name, slot]));
    this.parameters = byName as FlightNode['parameters'];
    this.parametersById = new Map(slots.map((slot) => [slot.parameter.id, slot]));
    this.events = new Events(dictionary.eventsById);
    this.events.raised.subscribe(({ type, data }) =>
      board.fdirProbe?.eventRaised(dictionary.name, type.id, data),
    );
    this.scheduler = new Scheduler(board, (task, error) => this.contain(task, error), hostOf);
    this.resetter = this.onDemand({ name: 'reset', priority: Infinity }, () => board.reset());
    this.parameters.resetCause.set(board.resetCause);
    this.announceBoot();
    this.superviseTasks();
  }

  /** Time since boot. */
  now(): Microseconds {
    return this.board.clock.now();
  }

  every(period: Microseconds | PeriodicOptions, body: TaskBody): void {
    this.scheduler.every(typeof period === 'number' ? { period } : period, body);
  }

  onDemand(options: TaskOptions, body: TaskBody): Task {
    return this.scheduler.onDemand(options, body);
  }

  /** Runs a sequence once. False if too many are under way. */
  spawn(options: TaskOptions, sequence: Sequence<unknown>): boolean {
    return this.scheduler.spawn(options, sequence);
  }

  /** Of every task and every sequence under way: at most 96. */
  taskStatistics(): TaskStatistics[] {
    return this.scheduler.statistics();
  }

  /** Resets the board, once the last reports have had time to leave. */
  resetSoon(): void {
    this.resetter.runAt(this.now() + DRAIN_TIME);
  }

  log(level: LogLevel, text: string): void {
    this.logged.publish({ uptime: this.now(), level, text: clipText(text, LONGEST_LOG_BYTES) });
  }

  raise(name: string, data?: Siblings): void {
    this.events.raise(this.dictionary.events.get(name)?.id ?? NaN, data);
  }

  /** Gives the code behind the dictionary's functions. */
  provide(functions: object): void {
    for (const [name, perform] of Object.entries(functions)) {
      this.functions.set(name, perform as (args: Siblings) => Work);
    }
  }

  private contain(task: string, error: unknown): void {
    this.parameters.taskErrors.increment();
    this.log('error', `${task}: ${messageOf(error)}`);
    this.events.raise(SYSTEM_EVENTS.taskFailed.id, { task: clipText(task, LONGEST_NAME_BYTES) });
  }

  /** As a task, so that it waits until all that listens has been set up. */
  private announceBoot(): void {
    const { resetCause: cause } = this.board;
    this.onDemand({ name: 'boot', priority: Infinity }, () => {
      this.events.raise(SYSTEM_EVENTS.booted.id, { cause });
    }).runAt();
  }

  /** The lowest priority, so that a task which never lets go starves the watchdog too. */
  private superviseTasks(): void {
    const { watchdog } = this.board;
    const period = Math.floor(watchdog.timeout / FEEDS_PER_TIMEOUT);
    let reported: string | undefined;
    this.every({ name: 'watchdog', period, priority: PRIORITY.watchdog }, () => {
      const stalled = this.scheduler.findStalled();
      if (stalled === undefined) watchdog.feed();
      else if (stalled !== reported) {
        this.events.raise(SYSTEM_EVENTS.taskStalled.id, {
          task: clipText(stalled, LONGEST_NAME_BYTES),
        });
      }
      reported = stalled;
    });
    this.every({ name: 'uptime', period: seconds(1), priority: PRIORITY.monitoring }, () => {
      this.parameters.uptime.set(Math.floor(toSeconds(this.now())));
    });
  }
}

/** A running node, with the names and types of its own dictionary. */
export interface TypedNode<
  Spec extends Partial<Record<'parameters' | 'events' | 'functions', object>>,
> extends FlightNode {
  readonly parameters: FlightNode['parameters'] & Slots<NonNullable<Spec['parameters']>>;
  raise<Name extends keyof Spec['events'] & string>(
    name: Name,
    ...data: EventData<Spec['events'][Name]>
  ): void;
  provide(functions: Functions<NonNullable<Spec['functions']>>): void;
}

/**
 * Starts the kernel on a board. Call it first in a node's `boot`, then add tasks and services.
 * A time-triggered node gives the `hostOf` of its `TickScheduler`.
 *
 * @example
 * const node = startNode(board, dictionary);
 * node.every(ms(250), function* () {
 *   const reading = yield* sensor.read();
 *   if (reading.ok) node.parameters.t1.set(reading.celsius);
 * });
 */
export function startNode<Spec extends DictionarySpec>(
  board: Board,
  dictionary: Dictionary<Spec>,
  hostOf?: (task: string) => Host,
): TypedNode<Spec> {
  return new FlightNode(board, dictionary, hostOf) as TypedNode<Spec>;
}
