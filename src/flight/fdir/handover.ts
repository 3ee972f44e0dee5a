import type { Outcome } from '../../core/refusal.js';
import { type Sequence, sleep } from '../../core/sequence.js';
import { ms } from '../../core/time.js';
import type { FlightNode } from '../kernel/node.js';
import type { Channel } from '../power/channel.js';
import type { Critical } from '../storage/critical.js';

/**
 * The old computer notices in this time that it is no longer selected, should its power stick. The
 * new one hears the time.
 */
const GAP = ms(1600);

export type Side = 0 | 1;

interface HandoverOptions {
  /** A latch that tells each computer whether it may act. */
  readonly select: (side: Side | undefined) => void;
  readonly power: readonly [Channel, Channel];
  readonly state: Critical<{ readonly activeSide: number }>;
}

/** Selects and powers one of two computers, so that they never act at once. */
export class Handover {
  private isUnderWay = false;

  constructor(
    node: FlightNode,
    private readonly options: HandoverOptions,
  ) {
    const { power, select } = options;
    const { active, other } = this;
    // The channels latch. If they gainsay the FRAM, that has failed or a handover was cut short.
    if (power[other].isOn && !power[active].isOn)
      node.spawn({ name: 'handover' }, this.select(other));
    else {
      select(active);
      this.power(active);
    }
  }

  get active(): Side {
    return this.options.state.value.activeSide === 1 ? 1 : 0;
  }

  /** The old one is stopped before the new one starts, and the choice is kept in between. */
  *swap(onBegin: () => void): Sequence<Outcome> {
    if (this.isUnderWay) return 'busy';
    onBegin();
    const next = this.other;
    this.options.select(undefined);
    this.power(next);
    yield* this.select(next);
    return undefined;
  }

  private get other(): Side {
    return this.active === 0 ? 1 : 0;
  }

  private *select(next: Side): Sequence {
    this.isUnderWay = true;
    yield* sleep(GAP);
    yield* this.options.state.set({ activeSide: next });
    this.options.select(next);
    this.isUnderWay = false;
  }

  private power(side: Side): void {
    this.options.power.forEach((channel, index) => channel.set(index === side));
  }
}
