import { setImmediate as yieldTurn, setTimeout as sleep } from 'node:timers/promises';
import { InputError, quote } from '../core/errors.js';
import { type Microseconds, ms, seconds } from '../core/time.js';
import type { UnixTime } from '../core/utc.js';
import type { Timeline } from '../core/timeline.js';

const TICK_MS = 5;
/** The longest that the simulation keeps sockets and keys waiting. */
const BUDGET_MS = 15;
const SLICE = seconds(1);
/** Time that could not be kept up with is let go, so a laptop that wakes from sleep does not race. */
const LONGEST_CATCH_UP_MS = 250;

/** A factor above 0, or `max`, which is infinity. */
export function parseSpeed(given: string | number): number {
  const speed = given === 'max' ? Infinity : Number(String(given).replace(/[x×]$/, ''));
  if (!(speed > 0))
    throw new InputError(`${quote(String(given))} is not a speed; give a factor above 0, or max`);
  return speed;
}

/** Ties virtual time to the wall clock. */
export class Pacer {
  isPaused = false;
  private isStopped = false;
  private wallStart: UnixTime | undefined;

  constructor(
    private readonly timeline: Timeline,
    /** Simulated seconds to each real one. */
    public speed: number,
  ) {}

  /** For a ground whose satellite is real: no time is let go, so its date stays the computer's. */
  static onWallClock({ timeline, start }: { timeline: Timeline; start: UnixTime }): Pacer {
    const pacer = new Pacer(timeline, 1);
    pacer.wallStart = start;
    return pacer;
  }

  /** Settles at `end`, or when stopped. */
  async runUntil(end: Microseconds): Promise<void> {
    const { timeline } = this;
    let target = timeline.now;
    let lastMs = performance.now();
    while (!this.isStopped && timeline.now < end) {
      const nowMs = performance.now();
      if (this.wallStart !== undefined) target = ms(Date.now()) - this.wallStart;
      else if (!this.isPaused)
        target += ms(Math.min(Math.max(nowMs - lastMs, 0.001), LONGEST_CATCH_UP_MS)) * this.speed;
      lastMs = nowMs;
      const goal = Math.min(Math.floor(target), end);
      while (timeline.now < goal && performance.now() - nowMs < BUDGET_MS) {
        timeline.runUntil(Math.min(goal, timeline.now + SLICE));
      }
      const isBehind = timeline.now < goal;
      if (isBehind || target < timeline.now) target = timeline.now;
      await (isBehind ? yieldTurn() : sleep(TICK_MS));
    }
  }

  stop(): void {
    this.isStopped = true;
  }
}
