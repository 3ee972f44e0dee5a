import { LOWEST_SP, wordOf } from './state.js';

/** How deep the main stack has ever been, over all boots. */
export class StackGauge {
  /** Nothing while there is nothing to measure. */
  private top: number | undefined;
  private deepest = 0;
  /** The main stack's lowest address, put aside while the process stack is in use. */
  private parked: number | undefined;

  constructor(private readonly r: Int32Array) {}

  get deepestBytes(): number {
    return Math.max(this.deepest, this.top === undefined ? 0 : this.top - this.lowest);
  }

  /** The main stack begins anew there. Nothing, if a fault has thrown its pointer elsewhere. */
  restart(top: number | undefined): void {
    this.deepest = this.deepestBytes;
    this.top = top;
    if (this.parked === undefined) this.r[LOWEST_SP] = top ?? 0;
    else this.parked = top ?? 0;
  }

  /** The program has set MSP: to a place within its stack, or to another stack. */
  move(address: number): void {
    if (this.top !== undefined && (address > this.top || address < this.lowest))
      this.restart(address);
  }

  useProcessStack(isWanted: boolean): void {
    const { lowest } = this;
    this.parked = isWanted ? lowest : undefined;
    this.r[LOWEST_SP] = lowest;
  }

  private get lowest(): number {
    return this.parked ?? wordOf(this.r, LOWEST_SP);
  }
}
