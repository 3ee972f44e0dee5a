import type { Microseconds } from '../../core/time.js';
import type { Runner, Timeline } from '../../core/timeline.js';
import type { ChipClock } from './chip-clock.js';

/** With several chips, none may run further ahead of the others than this. */
const SHARED_STEP: Microseconds = 100;

/**
 * Runs a world's chips between its timers. What a chip does to the world waits for the end of the step,
 * so no history depends on which chip ran first, or on where a run was paused.
 */
export class Lockstep implements Runner {
  private readonly chips: ChipClock[] = [];
  private reached: Microseconds = 0;

  private constructor(private readonly timeline: Timeline) {}

  static join(timeline: Timeline, chip: ChipClock): Lockstep {
    const lockstep = timeline.runner instanceof Lockstep ? timeline.runner : new Lockstep(timeline);
    timeline.runner = lockstep;
    lockstep.chips.push(chip);
    return lockstep;
  }

  private get step(): Microseconds {
    return this.chips.length > 1 ? SHARED_STEP : 1;
  }

  catchUp(end: Microseconds): void {
    const { chips, timeline } = this;
    while (this.reached < Math.min(end, timeline.nextAt)) {
      const stepEnd =
        chips.length > 1 ? (Math.floor(this.reached / SHARED_STEP) + 1) * SHARED_STEP : Infinity;
      const limit = Math.min(end, timeline.nextAt, stepEnd);
      for (const chip of chips) chip.runUntil(limit);
      this.reached = Math.min(limit, timeline.nextAt);
    }
  }

  /** Has the world do `act` once it has reached the chip's time. */
  defer(chip: ChipClock, act: () => void): void {
    const { at } = this.timeline.at(Math.ceil(chip.now / this.step) * this.step, act);
    chip.endBy(at);
  }

  /** No timer is due before then, or the chip would have stopped there. */
  synchronise(chip: ChipClock): void {
    const { timeline, step } = this;
    const now = Math.min(Math.floor(chip.now / step) * step, timeline.nextAt, chip.end);
    timeline.now = Math.max(timeline.now, now);
  }
}
