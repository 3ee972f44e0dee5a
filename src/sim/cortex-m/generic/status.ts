import { Word } from '../fields.js';
import type { Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';

/** The two registers that a peripheral begins with. It interrupts while they have a bit in common. */
export class Status {
  readonly registers: Readonly<Record<number, Register>>;
  private readonly enabled = new Word(() => this.update());
  private events = 0;

  /** `state` gives the bits that follow the peripheral. Those of events stay until a 1 is written to them. */
  constructor(
    private readonly socket: Socket,
    private readonly state: () => number,
  ) {
    this.registers = {
      0x00: { read: () => this.events | state(), write: (value) => this.clear(value) },
      0x04: this.enabled,
    };
  }

  note(events: number): void {
    this.events |= events;
    this.update();
  }

  clear(events: number): void {
    this.events &= ~events;
    this.update();
  }

  update(): void {
    this.socket.setInterrupt(((this.events | this.state()) & this.enabled.value) !== 0);
  }
}

/** What a register of a rate holds, within what the peripheral can do. */
export const rateIn = ({ value }: Word, least: number, most: number): number =>
  Math.min(most, Math.max(least, value >>> 0));
