import { Word } from '../fields.js';
import type { Model, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';

/** The chip's identity. Its bits that freeze timers do nothing, since a breakpoint stops the whole world. */
export class Dbgmcu implements Model {
  readonly registers: Readonly<Record<number, Register>>;

  constructor(socket: Socket, isF42x: boolean) {
    const kept = socket.kept('DBGMCU', 'powered', () => ({
      0x04: new Word(),
      0x08: new Word(),
      0x0c: new Word(),
    }));
    this.registers = { 0x00: { read: () => (isF42x ? 0x2001_6419 : 0x1007_6413) }, ...kept };
  }
}
