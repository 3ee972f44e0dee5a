import { Digest } from './digest.js';

export const DEFAULT_SEED = 1;

const WARM_UP_DRAWS = 12;

/**
 * A seeded stream of random numbers (the sfc32 generator). Streams of one seed and different names
 * are independent, so adding a device does not change what any other draws.
 */
export class Random {
  private readonly state = new Int32Array(4);

  constructor(seed: number, name = '') {
    this.state.set([seed, ...new Digest().addNumber(seed).addText(name).words(), 1]);
    for (let draw = 0; draw < WARM_UP_DRAWS; draw++) this.word();
  }

  /** From 0 up to, but not including, 1. */
  fraction(): number {
    return this.word() / 2 ** 32;
  }

  /** A whole number from 0 up to, but not including, `limit`. */
  below(limit: number): number {
    return Math.floor(this.fraction() * limit);
  }

  between(low: number, high: number): number {
    return low + this.fraction() * (high - low);
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<Item>(items: readonly Item[]): Item {
    const item = items[this.below(items.length)];
    if (item === undefined) throw new RangeError('Nothing to pick from');
    return item;
  }

  bytes(count: number): Uint8Array {
    return new Uint8Array(count).map(() => this.word());
  }

  /**
   * Bell-shaped noise around zero, never beyond 3.5 deviations. It sums four uniform bytes, because
   * engines may round logarithms and sines differently, and then one seed would give two histories.
   */
  noise(deviation: number): number {
    const word = this.word();
    const sum = (word & 0xff) + ((word >>> 8) & 0xff) + ((word >>> 16) & 0xff) + (word >>> 24);
    return ((sum - 510) / 147.8) * deviation;
  }

  private word(): number {
    const { state } = this;
    const b = state[1] ?? 0;
    const c = state[2] ?? 0;
    const counter = state[3] ?? 0;
    const result = ((state[0] ?? 0) + b + counter) | 0;
    state[0] = b ^ (b >>> 9);
    state[1] = c + (c << 3);
    state[2] = ((c << 21) | (c >>> 11)) + result;
    state[3] = counter + 1;
    return result >>> 0;
  }
}
