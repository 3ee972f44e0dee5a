import { type Sequence, sleep } from '../../core/sequence.js';
import { seconds } from '../../core/time.js';
import type { Channel } from './channel.js';

const MOST_TRIES = 8;
/** Longer than the interval of the monitors that watch for trips. */
const WATCH_TIME = seconds(6);

/**
 * Closes tripped channels again. A monitor acts only on a change, so it would see neither a second
 * trip that follows the first at once, nor any trip beside a channel that stays tripped.
 */
export class Rearmer {
  private givenUp: Channel[] = [];

  constructor(private readonly tripped: () => readonly Channel[]) {}

  /** Tripped, and not given up. This is what a monitor should watch. */
  get due(): readonly Channel[] {
    const tripped = this.tripped();
    if (this.givenUp.length === 0) return tripped;
    this.givenUp = this.givenUp.filter((channel) => tripped.includes(channel));
    return tripped.filter((channel) => !this.givenUp.includes(channel));
  }

  /** Those that were given up are tried again too. */
  *rearm(): Sequence {
    this.givenUp = [];
    const tries = new Map<Channel, number>();
    for (let { due } = this; due.length > 0; { due } = this) {
      for (const channel of due) {
        const tried = tries.get(channel) ?? 0;
        tries.set(channel, tried + 1);
        if (tried < MOST_TRIES) yield* channel.cycle();
        else this.givenUp.push(channel);
      }
      yield* sleep(WATCH_TIME);
    }
  }
}
