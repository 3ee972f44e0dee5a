import { type Microseconds, toSeconds } from '../../../../core/time.js';
import { Heartbeat } from '../../../../flight/fdir/heartbeat.js';

/** Faster than any slew. */
const TUMBLING_DEG_PER_S = 2;
/** Well beyond the gyro's noise. */
const PROGRESS = 0.95;

/** Torquers give no sign of life but their effect: a tumble that slows. */
export class TumbleWatch {
  private readonly heart: Heartbeat;
  private lowestDegPerS = Infinity;

  constructor(now: () => Microseconds) {
    this.heart = new Heartbeat(now);
  }

  /** Since the last progress. */
  get restarts(): number {
    return this.heart.restarts;
  }

  /** An unknown rate is no progress. */
  secondsWithoutProgress(rateDegPerS: number): number {
    const isCalm = rateDegPerS < TUMBLING_DEG_PER_S;
    if (isCalm || rateDegPerS < PROGRESS * this.lowestDegPerS) {
      this.heart.hear();
      this.lowestDegPerS = isCalm ? Infinity : rateDegPerS;
    }
    return toSeconds(this.heart.silence);
  }

  /** Progress counts from here, since a knock may have raised the rate. */
  noteRestart(rateDegPerS: number): void {
    this.heart.noteRestart();
    this.lowestDegPerS = rateDegPerS || Infinity;
  }
}
