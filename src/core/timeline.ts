import type { Microseconds } from './time.js';

/** Something that can be set to happen, again and again, without allocating. */
export class Timer {
  at: Microseconds = Infinity;
  /** Breaks ties: of two timers set for one instant, the first set fires first. */
  order = 0;
  /** Its place in the heap, or -1. */
  index = -1;
  /** Above 0, it is set again as it fires, without leaving the heap. */
  period: Microseconds = 0;

  constructor(readonly fire: () => void) {}
}

const isBefore = (left: Timer, right: Timer): boolean =>
  left.at < right.at || (left.at === right.at && left.order < right.order);

/** What works on between timers, as a processor does. */
export interface Runner {
  /** Up to `end`, or to the first timer if that is sooner. It may set more. */
  catchUp(end: Microseconds): void;
}

/** Virtual time. It jumps from one timer to the next, so waiting costs nothing. */
export class Timeline {
  now: Microseconds = 0;
  runner: Runner | undefined;
  private readonly heap: Timer[] = [];
  private timersSet = 0;

  /** When the first timer is due. */
  get nextAt(): Microseconds {
    return this.heap[0]?.at ?? Infinity;
  }

  /** Sets or moves a timer. A time already past means now; infinity means never. */
  set(timer: Timer, at: Microseconds): void {
    if (at === Infinity) {
      this.cancel(timer);
      return;
    }
    timer.at = Math.max(at, this.now);
    timer.order = this.timersSet++;
    this.settle(timer, timer.index < 0 ? this.heap.push(timer) - 1 : timer.index);
  }

  cancel(timer: Timer): void {
    if (timer.index < 0) return;
    const last = this.heap.pop();
    if (last !== undefined && last !== timer) this.settle(last, timer.index);
    timer.index = -1;
  }

  at(time: Microseconds, fire: () => void): Timer {
    const timer = new Timer(fire);
    this.set(timer, time);
    return timer;
  }

  after(delay: Microseconds, fire: () => void): Timer {
    return this.at(this.now + delay, fire);
  }

  every(period: Microseconds, fire: () => void, firstAt = this.now + period): Timer {
    const timer = this.at(firstAt, fire);
    timer.period = period;
    return timer;
  }

  /** Fires all that is due up to and including `end`, or stops as soon as `isDone` holds. */
  runUntil(end: Microseconds, isDone?: () => boolean): void {
    for (;;) {
      this.runner?.catchUp(end);
      const next = this.heap[0];
      if (next === undefined || next.at > end) break;
      this.now = next.at;
      if (next.period > 0) this.set(next, next.at + next.period);
      else this.cancel(next);
      next.fire();
      if (isDone?.() === true) return;
    }
    this.now = Math.max(this.now, end);
  }

  /** Moves a timer up or down from `start` to where it belongs in the binary heap. */
  private settle(timer: Timer, start: number): void {
    const { heap } = this;
    let index = start;
    while (index > 0) {
      const parent = heap[(index - 1) >> 1];
      if (parent === undefined || !isBefore(timer, parent)) break;
      index = this.move(parent, index);
    }
    while (2 * index + 1 < heap.length) {
      const left = heap[2 * index + 1];
      const right = 2 * index + 2 < heap.length ? heap[2 * index + 2] : undefined;
      const child =
        left !== undefined && right !== undefined && isBefore(right, left) ? right : left;
      if (child === undefined || !isBefore(child, timer)) break;
      index = this.move(child, index);
    }
    this.move(timer, index);
  }

  /** Returns the place that it left. */
  private move(timer: Timer, index: number): number {
    const left = timer.index;
    this.heap[index] = timer;
    timer.index = index;
    return left;
  }
}
