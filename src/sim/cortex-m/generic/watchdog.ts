import { ms } from '../../../core/time.js';
import type { Model, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';

/** Each write gives the milliseconds until it bites. Only a reset of the chip stops it. */
export class Watchdog implements Model {
  readonly registers: Readonly<Record<number, Register>>;

  constructor(socket: Socket) {
    const bite = socket.alarm(() => socket.resetChip('watchdog', 'its watchdog bites'));
    this.registers = { 0x00: { write: (value) => bite.set(socket.now + ms(value >>> 0)) } };
  }
}
