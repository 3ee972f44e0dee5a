import type { Bus, Witness } from './bus.js';
import type { Fpu } from './fpu.js';
import type { SpecialRegisters } from './special-registers.js';
import { LEFT, PC, wordOf } from './state.js';

/** A loop that is longer, or writes more, is not taken for waiting. */
const MOST = { steps: 400, writes: 64, periods: 4096 };

export interface WaitingHost {
  readonly r: Int32Array;
  readonly bus: Bus;
  readonly fpu: Fpu;
  readonly special: SpecialRegisters;
  readonly cycles: number;
}

/**
 * Finds out whether a core is going round a loop that changes nothing, by watching one turn. Such a
 * loop goes on until something outside happens, so whole turns of it can be left out.
 */
export class LoopWatch implements Witness {
  private readonly before = new Int32Array(LEFT);
  private readonly floatsBefore = new Int32Array(32);
  private modeBefore = 0;
  private statusBefore = 0;
  private otherSpBefore = 0;
  /** Pairs of an index and what was there. */
  private readonly written: number[] = [];
  private isDisturbed = false;
  /** The cycles of one turn, by each address at which a turn has been seen to begin. */
  private readonly periods = new Map<number, number>();

  constructor(private readonly host: WaitingHost) {}

  get isAtKnownLoop(): boolean {
    return this.periods.has(wordOf(this.host.r, PC));
  }

  /**
   * Runs one turn, by `runFor` if its length is known and else by `step`. Each says whether the core
   * may go on. Gives the turn's cycles, or 0 if it changed anything.
   */
  watchTurn(step: () => boolean, runFor: (cycles: number) => boolean): number {
    const { r, bus } = this.host;
    const [start, began] = [wordOf(r, PC), this.host.cycles];
    const known = this.periods.get(start);
    this.begin();
    let isSame = false;
    if (known === undefined) {
      for (let count = 0; count < MOST.steps && !isSame && !this.isDisturbed && step(); count++)
        isSame = r[PC] === start && this.isAsBefore();
    } else isSame = runFor(known) && this.isAsBefore();
    bus.setWitness(undefined);
    const period = isSame ? this.host.cycles - began : 0;
    if (period === 0) this.periods.delete(start);
    else if (known === undefined && this.periods.size < MOST.periods)
      this.periods.set(start, period);
    return period;
  }

  beforeWrite(index: number): void {
    const { written } = this;
    for (let at = 0; at < written.length; at += 2) if (written[at] === index) return;
    if (written.length === 2 * MOST.writes) this.disturb();
    else written.push(index, wordOf(this.host.bus.i32, index));
  }

  disturb(): void {
    this.isDisturbed = true;
  }

  private get mode(): number {
    const { exception, basepri, control, primask, faultmask } = this.host.special;
    return exception | (basepri << 8) | (control << 16) | (primask << 20) | (faultmask << 21);
  }

  private begin(): void {
    const { r, bus, fpu, special } = this.host;
    for (let index = 0; index < LEFT; index++) this.before[index] = wordOf(r, index);
    this.floatsBefore.set(fpu.registers);
    this.modeBefore = this.mode;
    this.statusBefore = fpu.status;
    this.otherSpBefore = special.otherSp;
    if (this.written.length > 0) this.written.length = 0;
    this.isDisturbed = false;
    bus.setWitness(this);
  }

  private isAsBefore(): boolean {
    const { r, bus, fpu, special } = this.host;
    const { before, floatsBefore, written } = this;
    if (this.isDisturbed || this.mode !== this.modeBefore) return false;
    if (fpu.status !== this.statusBefore || special.otherSp !== this.otherSpBefore) return false;
    for (let index = 0; index < LEFT; index++) if (r[index] !== before[index]) return false;
    for (let index = 0; index < 32; index++)
      if (fpu.registers[index] !== floatsBefore[index]) return false;
    for (let at = 0; at < written.length; at += 2)
      if (bus.i32[written[at] as number] !== written[at + 1]) return false;
    return true;
  }
}
