import { LOWEST_SP, wordOf } from './state.js';

/** Wild firmware could begin a stack anywhere. */
const MOST_SPANS = 64;

/** What one process stack has been seen to cover. */
export interface Span {
  readonly top: number;
  lowest: number;
}

/** How deep a core's stacks have ever been, over all boots. */
export class StackGauge {
  /** Of the main stack. Nothing while there is nothing to measure. */
  private top: number | undefined;
  private deepest = 0;
  /** The main stack's lowest address, put aside while the process stack is in use. */
  private parked: number | undefined;
  private readonly spans: Span[] = [];
  private spanInUse: Span | undefined;

  constructor(private readonly r: Int32Array) {}

  get mainBytes(): number {
    return Math.max(this.deepest, this.top === undefined ? 0 : this.top - this.lowest);
  }

  get processStacks(): Span[] {
    return this.spans.map((span) => ({
      top: span.top,
      lowest: span === this.spanInUse ? wordOf(this.r, LOWEST_SP) : span.lowest,
    }));
  }

  /** The main stack begins anew there. */
  restart(top: number): void {
    this.deepest = this.mainBytes;
    this.top = top;
    if (this.parked === undefined) this.r[LOWEST_SP] = top;
    else this.parked = top;
  }

  /** A fault is about to throw the stack pointer elsewhere, which tells nothing of the program's needs. */
  abandon(): void {
    this.leaveSpan();
    if (this.parked !== undefined) return;
    this.deepest = this.mainBytes;
    this.top = undefined;
  }

  /** The program has set MSP: to a place within its stack, or to another stack. */
  move(address: number): void {
    if (this.top !== undefined && (address > this.top || address < this.lowest))
      this.restart(address);
  }

  useProcessStack(isWanted: boolean): void {
    const { lowest } = this;
    this.leaveSpan();
    this.parked = isWanted ? lowest : undefined;
    this.r[LOWEST_SP] = lowest;
  }

  /** A task goes on with this PSP: within what it has used before, or else at the top of a new stack. */
  resumeTask(sp: number): void {
    const { spans } = this;
    this.leaveSpan();
    let span = spans.find(({ top, lowest }) => sp <= top && sp >= lowest);
    if (!span && spans.length < MOST_SPANS) spans.push((span = { top: sp, lowest: sp }));
    this.spanInUse = span;
    this.r[LOWEST_SP] = span?.lowest ?? sp;
  }

  private get lowest(): number {
    return this.parked ?? wordOf(this.r, LOWEST_SP);
  }

  private leaveSpan(): void {
    if (this.spanInUse) this.spanInUse.lowest = wordOf(this.r, LOWEST_SP);
    this.spanInUse = undefined;
  }
}
