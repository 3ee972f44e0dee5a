import { type Microseconds, ms } from '../../core/time.js';
import type { UnixTime } from '../../core/utc.js';
import type { SteadyClock } from './steady-clock.js';

/** Below this a clock is left alone, so that the bus's own delay causes no jitter. */
const TOLERANCE = ms(100);

/** A node's clock, as it follows a better one and is told to others. */
export class NodeTime {
  private hasHeard = false;

  /** After `patience` from boot, it goes by its own clock. */
  constructor(
    readonly clock: SteadyClock,
    private readonly uptime: () => Microseconds,
    private readonly patience: Microseconds,
  ) {}

  /** False while it waits, after boot, for a node whose clock was being watched in the meantime. */
  get isSure(): boolean {
    return this.hasHeard || this.clock.hasBeenSet || this.uptime() > this.patience;
  }

  /** As a status gives it: 0 until it is sure. */
  get timeMs(): number {
    return this.isSure ? Math.floor(this.clock.now() / ms(1)) : 0;
  }

  /** Keeps the clock at a time that has just been heard. Nothing, or 0, is no time. */
  follow(timeMs: number | undefined): void {
    if (!timeMs) return;
    const time: UnixTime = ms(timeMs);
    this.hasHeard = true;
    if (Math.abs(this.clock.now() - time) > TOLERANCE) this.clock.set(time);
  }
}
