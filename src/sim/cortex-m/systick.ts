import { Timer } from '../../core/timeline.js';
import type { Core } from './core.js';
import { EXCEPTION } from './trap.js';

const [ENABLE, TICKINT, CLKSOURCE, COUNTFLAG] = [1, 2, 4, 1 << 16];
/** The other clock is an eighth of the core's, as on an STM32. */
const SLOW_CLOCK_CYCLES = 8;
const COUNT_MASK = 0xff_ffff;

/** The system timer. Its count is worked out from the core's cycles; nothing ticks. */
export class SysTick {
  private control = 0;
  private reloadValue = 0;
  /** The count was `count` at the cycle `since`. */
  private count = 0;
  private since = 0;
  private readonly timer = new Timer(() => this.reachZero());

  constructor(private readonly core: Core) {}

  reset(): void {
    this.control = this.reloadValue = this.count = 0;
    this.arm();
  }

  get reload(): number {
    return this.reloadValue;
  }

  set reload(value: number) {
    this.settle();
    this.reloadValue = value & COUNT_MASK;
    this.arm();
  }

  get current(): number {
    const { count, reloadValue, ticks } = this;
    if (ticks <= count) return count - ticks;
    return reloadValue - ((ticks - count - 1) % (reloadValue + 1));
  }

  get hasCounted(): boolean {
    return (this.control & COUNTFLAG) !== 0;
  }

  /** Reading clears COUNTFLAG. */
  readControl(): number {
    const { control } = this;
    this.control &= ~COUNTFLAG;
    return control;
  }

  writeControl(value: number): void {
    this.settle();
    if ((value ^ this.control) & (ENABLE | CLKSOURCE)) this.since = this.core.cycles;
    this.control = (this.control & COUNTFLAG) | (value & (ENABLE | TICKINT | CLKSOURCE));
    this.arm();
  }

  clear(): void {
    this.settle();
    this.count = 0;
    this.control &= ~COUNTFLAG;
    this.arm();
  }

  private get cyclesPerTick(): number {
    return this.control & CLKSOURCE ? 1 : SLOW_CLOCK_CYCLES;
  }

  private get ticks(): number {
    return this.control & ENABLE
      ? Math.floor((this.core.cycles - this.since) / this.cyclesPerTick)
      : 0;
  }

  private settle(): void {
    const { current, ticks } = this;
    this.since += ticks * this.cyclesPerTick;
    this.count = current;
  }

  private arm(): void {
    const ticks = this.count || (this.reloadValue && this.reloadValue + 1);
    const isCounting = (this.control & ENABLE) !== 0 && ticks > 0;
    this.core.setAlarm(this.timer, isCounting ? this.since + ticks * this.cyclesPerTick : Infinity);
  }

  private reachZero(): void {
    this.settle();
    this.control |= COUNTFLAG;
    if (this.control & TICKINT) this.core.nvic.setPending(EXCEPTION.sysTick, true);
    this.arm();
  }
}
