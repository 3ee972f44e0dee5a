import { type Microseconds, seconds } from '../../../core/time.js';
import type { Alarm } from '../chip-clock.js';
import { defineWord } from '../fields.js';
import type { Model, Socket } from '../peripheral.js';
import { holding, type Register } from '../register-block.js';

/** The last count before it bites. */
const LAST = 0x40;
const WDGA = 0x80;
const Cfr = defineWord({ W: [0, 7], WDGTB: [7, 2], EWI: 9 }, { reset: 0x7f });

/** The window watchdog. It counts only once it is active. */
export class Wwdg implements Model {
  readonly registers: Readonly<Record<number, Register>>;
  private readonly cfr = new Cfr((before) => {
    // Only a reset takes the early interrupt away.
    this.cfr.EWI |= (before >> 9) & 1;
    this.wait();
  });
  private readonly tick: Alarm;
  private count = 0x7f;
  private isActive = false;
  private ewif = 0;

  constructor(private readonly socket: Socket) {
    this.tick = socket.alarm(() => this.countDown());
    this.registers = {
      0x00: holding(
        () => this.count | (this.isActive ? WDGA : 0),
        (value) => this.feed(value),
      ),
      0x04: this.cfr,
      0x08: holding(
        () => this.ewif,
        (value) => this.setFlag(this.ewif & value),
      ),
    };
    socket.listen(socket.clock.changed, () => this.wait());
  }

  private get period(): Microseconds {
    return seconds(4096 << this.cfr.WDGTB) / this.socket.clock.value;
  }

  private feed(value: number): void {
    const isEarly = this.isActive && this.count > this.cfr.W;
    this.isActive ||= (value & WDGA) !== 0;
    this.count = value & 0x7f;
    if (isEarly) this.socket.resetChip('window-watchdog', 'the WWDG is fed too early');
    else this.check();
    this.wait();
  }

  /** The prescaler runs on through a feed. */
  private wait(): void {
    const next = this.isActive ? this.socket.now + this.period : Infinity;
    if (!this.tick.isSet || next === Infinity) this.tick.set(next);
  }

  private countDown(): void {
    this.tick.set(Math.max(this.tick.at, this.socket.now - 1) + this.period);
    if (--this.count === LAST) this.setFlag(1);
    this.check();
  }

  private check(): void {
    if (this.isActive && this.count < LAST)
      this.socket.resetChip('window-watchdog', 'the WWDG bites');
  }

  private setFlag(ewif: number): void {
    this.ewif = ewif;
    this.socket.setInterrupt((ewif & this.cfr.EWI) === 1);
  }
}
