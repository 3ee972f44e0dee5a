import { type Microseconds, ms, type Timeline, Timer } from '../../../core/index.js';

export type Rung = readonly [atMs: number, act: () => void];

/** One device's timer, which counts from the last general call that it heard. */
export class Countdown {
  dueAt: Microseconds = Infinity;
  private startedAt: Microseconds = 0;
  private next = 0;
  private readonly firstAfter: Microseconds;

  /** `rungs` are in the order of their times. */
  constructor(
    private readonly all: Countdowns,
    private readonly rungs: readonly Rung[],
  ) {
    this.firstAfter = ms(rungs[0]?.[0] ?? Infinity);
  }

  restart(): void {
    this.startedAt = this.all.timeline.now;
    this.next = 0;
    this.dueAt = this.startedAt + this.firstAfter;
    this.all.wakeBy(this.dueAt);
  }

  stop(): void {
    this.dueAt = Infinity;
  }

  expire(): void {
    const rung = this.rungs[this.next++];
    this.dueAt = this.startedAt + ms(this.rungs[this.next]?.[0] ?? Infinity);
    rung?.[1]();
  }
}

/** All of them on one timer of the simulator, so that a call only has to move some numbers. */
export class Countdowns {
  private readonly countdowns: Countdown[] = [];
  private readonly timer = new Timer(() => this.expire());
  private wakesAt: Microseconds = Infinity;

  constructor(readonly timeline: Timeline) {}

  add(rungs: readonly Rung[]): Countdown {
    const countdown = new Countdown(this, rungs);
    this.countdowns.push(countdown);
    return countdown;
  }

  wakeBy(at: Microseconds): void {
    if (at < this.wakesAt) this.timeline.set(this.timer, (this.wakesAt = at));
  }

  private expire(): void {
    let earliest = (this.wakesAt = Infinity);
    for (const countdown of this.countdowns) {
      if (countdown.dueAt <= this.timeline.now) countdown.expire();
      earliest = Math.min(earliest, countdown.dueAt);
    }
    this.wakeBy(earliest);
  }
}
