import { type Microseconds, ms } from '../../core/time.js';
import type { UnixTime } from '../../core/utc.js';
import type { MonotonicClock, RealTimeClock } from '../../hal/board.js';

/** An upset moves a clock by a second at least. The two clocks' drift is far below an eighth. */
const LEAST_JUMP = ms(500);
const MOST_DRIFT = 1 / 8;

/** A real-time clock that undoes any jump which it was not told to make, before anyone sees it. */
export class SteadyClock implements RealTimeClock {
  /** Since boot. Until then it may have jumped while no code ran. */
  hasBeenSet = false;
  private time: UnixTime;
  private readAt: Microseconds;

  constructor(
    private readonly chip: RealTimeClock,
    private readonly monotonic: MonotonicClock,
  ) {
    this.time = chip.now();
    this.readAt = monotonic.now();
  }

  now(): UnixTime {
    const elapsed = this.monotonic.now() - this.readAt;
    const expected = this.time + elapsed;
    this.readAt += elapsed;
    this.time = this.chip.now();
    if (Math.abs(this.time - expected) > LEAST_JUMP + elapsed * MOST_DRIFT)
      this.chip.set((this.time = expected));
    return this.time;
  }

  set(time: UnixTime): void {
    this.chip.set((this.time = time));
    this.readAt = this.monotonic.now();
    this.hasBeenSet = true;
  }
}
