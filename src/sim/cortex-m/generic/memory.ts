import { Word } from '../fields.js';
import type { Model, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';

const SIZE_BYTES = 256 * 1024;

/** Non-volatile, and written like an FRAM: each byte at once, with no erasing and no wear. */
export class Memory implements Model {
  readonly registers: Readonly<Record<number, Register>>;

  constructor(socket: Socket) {
    const cells = socket.kept(socket.name, 'flash', () => new Uint8Array(SIZE_BYTES).fill(0xff));
    const address = new Word(undefined, 0, SIZE_BYTES - 1);
    const next = (): number => {
      const at = address.value;
      address.write(at + 1, -1);
      return at;
    };
    this.registers = {
      0x00: address,
      0x04: {
        read: () => cells[next()] ?? 0,
        write: (value) => (cells[next()] = value),
        isSteady: false,
      },
    };
  }
}
