import { EXCEPTION, FIRST_INTERRUPT } from './trap.js';

/** That of thread mode, below every exception. */
export const LOWEST_PRIORITY = 256;
const EXCEPTIONS = 256;
const ALWAYS_ENABLED = [
  EXCEPTION.nmi,
  EXCEPTION.hardFault,
  EXCEPTION.svCall,
  EXCEPTION.pendSv,
  EXCEPTION.sysTick,
];

/** Which exceptions are enabled, pending and active, and their priorities. A lower number is more urgent. */
export class Nvic {
  readonly isEnabled = new Uint8Array(EXCEPTIONS);
  readonly priorities = new Int16Array(EXCEPTIONS);
  /** Both are short, so they are lists. */
  readonly pending: number[] = [];
  readonly active: number[] = [];
  /** PRIGROUP: the bits of a priority up to this one do not decide who interrupts whom. */
  group = 0;
  /** Keeps the bits of a priority that the chip has. */
  readonly priorityMask: number;
  private readonly isLineHigh = new Uint8Array(EXCEPTIONS);

  /** `onPending` is told whenever an exception becomes pending. */
  constructor(
    readonly interrupts: number,
    priorityBits: number,
    private readonly onPending: () => void,
  ) {
    this.priorityMask = (0xff00 >> priorityBits) & 0xff;
    this.reset();
  }

  reset(): void {
    for (const table of [this.isEnabled, this.priorities, this.isLineHigh]) table.fill(0);
    for (const exception of ALWAYS_ENABLED) this.isEnabled[exception] = 1;
    this.priorities[EXCEPTION.nmi] = -2;
    this.priorities[EXCEPTION.hardFault] = -1;
    this.pending.length = this.active.length = this.group = 0;
  }

  /** The most urgent of those that are pending and enabled, or 0. */
  get next(): number {
    let best = 0;
    for (const exception of this.pending) {
      if (this.isEnabled[exception] === 0) continue;
      const lead = best === 0 ? 1 : this.priorityOf(best) - this.priorityOf(exception);
      if (lead > 0 || (lead === 0 && exception < best)) best = exception;
    }
    return best;
  }

  get activePriority(): number {
    let priority = LOWEST_PRIORITY;
    for (const exception of this.active)
      priority = Math.min(priority, this.groupPriorityOf(exception));
    return priority;
  }

  groupPriorityOf(exception: number): number {
    return this.grouped(this.priorityOf(exception));
  }

  grouped(priority: number): number {
    return priority < 0 ? priority : priority & (-2 << this.group);
  }

  setPending(exception: number, isPending: boolean): void {
    if (!isPending) {
      if (this.isLineHigh[exception] === 0 || this.active.includes(exception))
        remove(this.pending, exception);
    } else if (!this.pending.includes(exception)) {
      this.pending.push(exception);
      this.onPending();
    }
  }

  /** For a peripheral. A line that is still high when its handler returns interrupts again. */
  setLine(interrupt: number, isHigh: boolean): void {
    const exception = FIRST_INTERRUPT + interrupt;
    const rises = isHigh && this.isLineHigh[exception] === 0;
    this.isLineHigh[exception] = Number(isHigh);
    if (rises) this.setPending(exception, true);
  }

  activate(exception: number): void {
    remove(this.pending, exception);
    this.active.push(exception);
  }

  /** False if it was not active. */
  deactivate(exception: number): boolean {
    if (!remove(this.active, exception)) return false;
    if (this.isLineHigh[exception] === 1) this.setPending(exception, true);
    return true;
  }

  private priorityOf(exception: number): number {
    return this.priorities[exception] as number;
  }
}

/** Their order does not matter. */
function remove(list: number[], item: number): boolean {
  const index = list.indexOf(item);
  if (index < 0) return false;
  const last = list.pop() as number;
  if (index < list.length) list[index] = last;
  return true;
}
