import { type Microseconds, seconds } from '../../../core/time.js';
import { defineWord, Word } from '../fields.js';

/** So that a tick which is due but for rounding is counted. */
const SLACK: Microseconds = 1e-4;

const Cr1 = defineWord({
  ...{ CEN: 0, UDIS: 1, URS: 2, OPM: 3, DIR: 4 },
  ...{ CMS: [5, 2], ARPE: 7, CKD: [8, 2] },
} as const);

export interface CounterListener {
  /** It has taken each count from `least` to `most`. At a turn it counts both ways. */
  pass(least: number, most: number, isTurn?: boolean): void;
  /** An update event, which has loaded the shadow registers. */
  update(): void;
}

/** A timer's time base. Call `catchUp` before any register of it is read or written. */
export class TimCounter {
  readonly cr1 = new Cr1();
  readonly psc = new Word(undefined, 0, 0xffff);
  readonly rcr = new Word(undefined, 0, 0xff);
  readonly arr: Word;
  count = 0;
  /** The shadows of ARR and PSC, and what is left of RCR. */
  private top: number;
  private divider = 1;
  private repeats = 0;
  private isDown = false;
  private isCentred = false;
  private hz = 0;
  /** Infinity while it stands. */
  private tickTime: Microseconds = Infinity;
  /** When the count last changed. */
  private since: Microseconds = 0;

  constructor(
    readonly largest: number,
    private readonly listener: CounterListener,
  ) {
    this.arr = new Word(undefined, largest | 0, largest | 0);
    this.top = largest;
  }

  get countsDown(): boolean {
    return this.isDown;
  }

  /** Ticks until it turns round or starts again. One that is beyond its top runs through its whole range. */
  get ticksToEnd(): number {
    const { count, top, isCentred } = this;
    if (this.isDown) return isCentred ? Math.max(1, count) : count + 1;
    if (count > top) return this.largest + 1 - count;
    return isCentred ? Math.max(1, top - count) : top + 1 - count;
  }

  /** In a later lap. */
  mayReach(count: number): boolean {
    return count <= Math.max(this.top, this.arr.value >>> 0);
  }

  timeAfter(ticks: number): Microseconds {
    return this.since + ticks * this.tickTime;
  }

  /** After a write to CR1 or ARR, or with another clock. */
  configure(now: Microseconds, hz = this.hz): void {
    const { cr1 } = this;
    if (hz !== this.hz || this.tickTime === Infinity) this.since = now;
    this.hz = hz;
    this.isCentred = cr1.CMS !== 0;
    if (this.isCentred) cr1.DIR = Number(this.isDown);
    else this.isDown = cr1.DIR === 1;
    if (!cr1.ARPE) this.top = this.arr.value >>> 0;
    this.setPace();
  }

  /** The bit UG. */
  restart(now: Microseconds): void {
    if (!this.cr1.UDIS) this.loadShadows();
    if (this.isCentred) this.turn(false);
    this.count = this.isDown ? this.top : 0;
    this.since = now;
  }

  catchUp(now: Microseconds): void {
    for (let rounds = 0; ;) {
      const ticks = Math.floor((now - this.since + SLACK) / this.tickTime);
      if (ticks <= 0) return;
      const { ticksToEnd } = this;
      this.move(Math.min(ticks, ticksToEnd - 1));
      if (ticks < ticksToEnd) return;
      if (this.wrap() && ++rounds === 2) this.skipRounds(now);
    }
  }

  private move(ticks: number): void {
    if (ticks === 0) return;
    const from = this.count;
    this.since += ticks * this.tickTime;
    this.count += this.isDown ? -ticks : ticks;
    if (this.isDown) this.listener.pass(this.count, from - 1);
    else this.listener.pass(from + 1, this.count);
  }

  /** The last tick of a lap. True if it also ends the laps that RCR asks for. */
  private wrap(): boolean {
    const { cr1 } = this;
    const isBeyond = !this.isDown && this.count > this.top;
    const isRound = !isBeyond && this.repeats-- === 0;
    const isUpdate = isRound && !cr1.UDIS;
    this.since += this.tickTime;
    if (isRound) this.repeats = this.rcr.value;
    if (isUpdate) {
      if (cr1.OPM) cr1.CEN = 0;
      this.loadShadows();
    }
    if (this.isCentred && !isBeyond) this.turn(!this.isDown);
    this.count = this.isDown ? this.top : 0;
    if (isUpdate) this.listener.update();
    this.listener.pass(this.count, this.count, true);
    return isRound;
  }

  /** By now each round is like the last. They go in pairs, which leave direction and toggles as they are. */
  private skipRounds(now: Microseconds): void {
    const lap = this.isCentred ? this.top : this.top + 1;
    const pair = 2 * lap * (this.rcr.value + 1) * this.tickTime;
    if (pair < now - this.since) this.since += pair * Math.floor((now - this.since) / pair);
  }

  private turn(isDown: boolean): void {
    this.isDown = isDown;
    this.cr1.DIR = Number(isDown);
  }

  private loadShadows(): void {
    this.top = this.arr.value >>> 0;
    this.divider = this.psc.value + 1;
    this.repeats = this.rcr.value;
    this.setPace();
  }

  private setPace(): void {
    const runs = this.cr1.CEN === 1 && this.top > 0;
    this.tickTime = runs ? seconds(this.divider) / this.hz : Infinity;
  }
}
