import { Word } from '../fields.js';
import type { Model, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';

const [CMP_PD, READY] = [1, 0x100];

/** Chooses the port of each of EXTI's lines, by the nets `EXTIn_PORT`. */
export class Syscfg implements Model {
  readonly registers: Record<number, Register>;
  private readonly exticr = [0, 1, 2, 3].map(() => new Word(() => this.route(), 0, 0xffff));

  constructor(private readonly socket: Socket) {
    const cmpcr: Word = new Word(() => (cmpcr.value = (cmpcr.value & CMP_PD) * (CMP_PD | READY)));
    this.registers = {
      0x00: { write: (value) => value && socket.lack('the remapping of memory') },
      0x04: new Word(),
      0x20: cmpcr,
    };
    this.exticr.forEach((word, index) => (this.registers[0x08 + 4 * index] = word));
  }

  end(): void {
    for (const word of this.exticr) word.write(0, -1);
  }

  private route(): void {
    for (let line = 0; line < 16; line++) {
      const word = this.exticr[line >> 2]?.value ?? 0;
      this.socket.net(`EXTI${line}_PORT`).set((word >> (4 * (line & 3))) & 15);
    }
  }
}
