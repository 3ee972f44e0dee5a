import { Word } from '../fields.js';
import type { Model, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';
import { SpiLink } from '../spi-link.js';
import { rateIn, Status } from './status.js';

const READY = 1;

/** A master that exchanges one byte for each that is written. Plain pins select its devices. */
export class Spi implements Model {
  readonly registers: Readonly<Record<number, Register>>;
  private received = 0;

  constructor(socket: Socket) {
    const rate = new Word(undefined, 1e6);
    const status: Status = new Status(socket, () => (link.isWorking ? 0 : READY));
    const link = new SpiLink(socket, (byte) => {
      this.received = byte;
      status.update();
    });
    this.registers = {
      ...status.registers,
      0x08: rate,
      0x0c: {
        read: () => this.received,
        write: (value) => {
          if (!link.isWorking) link.send(value & 0xff, 8, rateIn(rate, 1000, 50e6));
          status.update();
        },
      },
    };
  }
}
