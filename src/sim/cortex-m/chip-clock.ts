import { type Microseconds, seconds } from '../../core/time.js';
import { Timer } from '../../core/timeline.js';
import type { Core } from './core.js';

const SECOND = seconds(1);
/** So that a time which is a whole cycle but for rounding is not put off to the next. */
const SLACK_CYCLES = 1e-3;

/** A peripheral's timer. It rings between two instructions, so up to one of them late. */
export class Alarm {
  /** What it was last set to. The next period is counted from here, and so does not drift. */
  at: Microseconds = Infinity;
  readonly timer: Timer;

  constructor(
    private readonly clock: ChipClock,
    ring: () => void,
  ) {
    this.timer = new Timer(ring);
  }

  get isSet(): boolean {
    return this.timer.index >= 0;
  }

  /** Infinity cancels it. It never rings within the cycle in which it is set. */
  set(at: Microseconds): void {
    this.at = at;
    this.clock.arm(this);
  }
}

/** Turns a core's cycles into the world's time and back, at whatever rate the firmware has set. */
export class ChipClock {
  readonly alarms = new Set<Alarm>();
  private hz = 1;
  /** The time was `since` at the cycle `sinceCycle`. */
  private since: Microseconds = 0;
  private sinceCycle = 0;
  /** Of the run that is under way. */
  end: Microseconds = 0;

  constructor(private readonly core: Core) {}

  get now(): Microseconds {
    return this.since + ((this.core.cycles - this.sinceCycle) * SECOND) / this.hz;
  }

  setRate(hz: number, now = this.now): void {
    [this.hz, this.since, this.sinceCycle] = [hz, now, this.core.cycles];
    for (const alarm of this.alarms) if (alarm.isSet) this.arm(alarm);
    this.core.moveEnd(this.cycleAt(this.end));
  }

  runUntil(end: Microseconds): void {
    this.end = end;
    this.core.runUntil(this.cycleAt(end));
  }

  /** For the run that is under way. */
  endBy(end: Microseconds): void {
    if (end < this.end) this.core.moveEnd(this.cycleAt((this.end = end)));
  }

  arm({ timer, at }: Alarm): void {
    this.core.setAlarm(timer, Math.max(this.cycleAt(at), this.core.cycles + 1));
  }

  private cycleAt(time: Microseconds): number {
    return this.sinceCycle + Math.ceil(((time - this.since) * this.hz) / SECOND - SLACK_CYCLES);
  }
}
