import type { Sequence, Signal, Waiter } from '../core/sequence.js';
import { type Timeline, Timer } from '../core/timeline.js';

/** A sequence of the ground's, such as a transfer, run on a timeline from now on. */
export class GroundTask<Result> implements Waiter {
  /** Present once it has ended by itself. */
  ending: { readonly result: Result } | undefined;
  private readonly timer = new Timer(() => this.step());
  private awaited: Signal | undefined;

  constructor(
    private readonly timeline: Timeline,
    private readonly sequence: Sequence<Result>,
  ) {
    this.wake();
  }

  wake(): void {
    this.timeline.set(this.timer, this.timeline.now);
  }

  /** Its `finally` blocks run, and must not wait. */
  cancel(): void {
    this.timeline.cancel(this.timer);
    this.awaited?.removeWaiter(this);
    this.sequence.return(undefined as Result);
  }

  private step(): void {
    this.awaited?.removeWaiter(this);
    const { done, value } = this.sequence.next();
    if (done === true) {
      this.ending = { result: value };
      return;
    }
    this.awaited = typeof value === 'number' ? undefined : value.signal;
    this.awaited?.addWaiter(this);
    const delay = typeof value === 'number' ? value : value.timeout;
    this.timeline.set(this.timer, this.timeline.now + Math.ceil(delay));
  }
}
