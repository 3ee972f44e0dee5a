import type { Topic } from '../core/topic.js';

/** What one pin of a chip is wired to, for one boot. */
export interface Lead {
  /** As the device calls it, such as `tx` or `scl`. */
  readonly signal: string;
  /** The whole bus, for a peripheral that this pin is routed to. It is known by its class. */
  readonly end?: object;
  /** The pin drives it, or with nothing lets go of it. */
  drive?(isHigh: boolean | undefined): void;
  /** Nothing while it floats. It must change nothing. */
  read?(): boolean | undefined;
  /** After each of these, `read` may give another level. Without them, it may do so at any time. */
  readonly changes?: readonly Pick<Topic<unknown>, 'subscribe'>[];
  readVolts?(): number;
}
