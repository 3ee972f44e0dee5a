import { toSeconds } from '../../core/time.js';
import { KeptTimer } from '../fdir/kept-timer.js';
import type { Board } from '../../hal/board.js';

/** Faster than any slew. */
const TUMBLING_DEG_PER_S = 2;
/** Well beyond the gyro's noise. */
const PROGRESS = 0.95;

/** Torquers give no sign of life but their effect: a tumble that slows. */
export class TumbleWatch {
  /** Of the torquers, since the last progress. */
  restarts = 0;
  private readonly timer: KeptTimer;
  /** Nothing until the first rate after a boot, which is no progress either. */
  private lowestDegPerS: number | undefined;

  constructor(board: Board) {
    this.timer = new KeptTimer(board, 0);
  }

  /** An unknown rate is no progress. */
  secondsWithoutProgress(rateDegPerS: number): number {
    const isCalm = rateDegPerS < TUMBLING_DEG_PER_S;
    if (!Number.isNaN(rateDegPerS)) this.lowestDegPerS ??= rateDegPerS;
    if (isCalm || rateDegPerS < PROGRESS * (this.lowestDegPerS ?? 0)) {
      this.timer.restart();
      this.restarts = 0;
      this.lowestDegPerS = isCalm ? Infinity : rateDegPerS;
    } else this.timer.keep();
    return toSeconds(this.timer.elapsed);
  }

  /** Progress counts from here, since a knock may have raised the rate. */
  noteRestart(rateDegPerS: number): void {
    this.timer.restart();
    this.restarts++;
    this.lowestDegPerS = rateDegPerS || Infinity;
  }
}
