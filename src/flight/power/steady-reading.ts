import type { Band } from './hysteresis.js';

const READINGS_THAT_AGREE = 3;

interface SteadyReadingOptions {
  /** Whatever lies outside cannot be true while this code runs. */
  readonly possible: Band;
  /** Two readings in a row agree if they differ by no more. */
  readonly largestStep: number;
  /** What to go by while there is no reading. It should set nothing off. */
  readonly assumed: number;
}

/**
 * What to believe of one sensor that has no redundant unit. A reading that follows on from the last
 * is believed at once, a jump only when three readings agree on it, and an impossible one never.
 */
export class SteadyReading {
  /** NaN while there is no reading. */
  private believed = NaN;
  private last = NaN;
  private agreeing = 0;

  constructor(private readonly options: SteadyReadingOptions) {}

  /** False until a possible reading comes, and after three on end that were not. */
  get isKnown(): boolean {
    return !Number.isNaN(this.believed);
  }

  get value(): number {
    return this.isKnown ? this.believed : this.options.assumed;
  }

  /** Takes the next reading, and gives the value to go by. */
  update(reading: number): number {
    const { possible } = this.options;
    const now = reading >= possible.low && reading <= possible.high ? reading : NaN;
    this.agreeing = this.agree(now, this.last) ? this.agreeing + 1 : 1;
    this.last = now;
    if (!this.isKnown || this.agree(now, this.believed) || this.agreeing >= READINGS_THAT_AGREE)
      this.believed = now;
    return this.value;
  }

  private agree(one: number, other: number): boolean {
    return Object.is(one, other) || Math.abs(one - other) <= this.options.largestStep;
  }
}

/**
 * For a lithium-ion pack. Its protection cuts the bus above the lowest voltage here, and no charger
 * reaches the highest. With no reading it counts as well charged, and that protection is what is left.
 */
export const steadyBatteryVolts = (cellsInSeries: number): SteadyReading =>
  new SteadyReading({
    possible: { low: 2.3 * cellsInSeries, high: 4.5 * cellsInSeries },
    largestStep: 0.15 * cellsInSeries,
    assumed: 3.95 * cellsInSeries,
  });
