import { type Microseconds, nextMultiple } from '../../../../core/index.js';
import type { Task } from '../../../../flight/index.js';
import type { Cdhs } from './cdhs.js';

const MOST_TIMERS = 16;
const LAST_NUMBER = 255;

export interface TimerSpec {
  readonly commands: readonly Uint8Array[];
  readonly asker: number;
  /** Of the commands, as they were sent. */
  readonly depth: number;
  readonly delay: Microseconds;
  /** 0 for one that runs once. */
  readonly period: Microseconds;
}

interface Timer extends TimerSpec {
  dueAt: Microseconds;
  turns: number;
  /** A turn is queued, or under way. Those that fall due meanwhile are skipped. */
  isBusy: boolean;
}

/** Loops and delays. They live in RAM, so a reset ends them all. */
export class Timers {
  /** By number. */
  readonly running = new Map<number, Timer>();
  private readonly task: Task;
  private lastNumber = 0;

  constructor(private readonly cdhs: Cdhs) {
    this.task = cdhs.node.onDemand({ name: 'timers' }, () => this.releaseDue());
  }

  /** Gives its number. */
  start(spec: TimerSpec): number | 'full' {
    const { running } = this;
    if (running.size === MOST_TIMERS) return 'full';
    do this.lastNumber = (this.lastNumber % LAST_NUMBER) + 1;
    while (running.has(this.lastNumber));
    const dueAt = this.cdhs.node.now() + spec.delay;
    running.set(this.lastNumber, { ...spec, dueAt, turns: 0, isBusy: false });
    this.task.runAt(dueAt);
    return this.lastNumber;
  }

  private releaseDue(): void {
    const now = this.cdhs.node.now();
    for (const [number, timer] of this.running) {
      const { dueAt, period } = timer;
      if (dueAt <= now) {
        timer.dueAt = period > 0 ? dueAt + nextMultiple(now - dueAt, period) : Infinity;
        if (!timer.isBusy) this.release(number, timer);
      }
      this.task.runAt(timer.dueAt);
    }
  }

  private release(number: number, timer: Timer): void {
    const { running } = this;
    const isWanted = (): boolean => running.get(number) === timer;
    timer.isBusy = true;
    this.cdhs.runLater({
      ...timer,
      isWanted,
      onEnd() {
        timer.isBusy = false;
        timer.turns++;
        if (timer.period === 0 && isWanted()) running.delete(number);
      },
    });
  }
}
