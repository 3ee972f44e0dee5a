import { Word } from '../fields.js';
import type { Model, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';
import { Status } from './status.js';

export const PORT_PINS: readonly string[] = Array.from({ length: 32 }, (_, bit) => `P${bit}`);

/** The plain pins, a bit for each. Its status has those whose level has changed. */
export class Port implements Model {
  readonly registers: Readonly<Record<number, Register>>;
  private readonly driven = new Word(() => this.drive());
  private readonly output = new Word(() => this.drive());
  private levels: number;

  constructor(private readonly socket: Socket) {
    const { output } = this;
    const { pins } = socket;
    const status = new Status(socket, () => 0);
    this.levels = this.read();
    socket.listen(pins.changed, (pin) => {
      const bit = PORT_PINS.indexOf(pin);
      if (bit < 0 || Number(pins.read(pin)) === ((this.levels >> bit) & 1)) return;
      this.levels ^= 1 << bit;
      status.note(1 << bit);
    });
    this.registers = {
      ...status.registers,
      0x08: {
        read: () => this.read(),
        isSteady: () => PORT_PINS.every((pin) => pins.isSteady(pin)),
      },
      0x0c: output,
      0x10: this.driven,
      0x14: { write: (bits) => output.write(bits, bits) },
      0x18: { write: (bits) => output.write(0, bits) },
    };
  }

  end(): void {
    this.driven.write(0, -1);
  }

  private read(): number {
    const { pins } = this.socket;
    return PORT_PINS.reduce((word, pin, bit) => word | (Number(pins.read(pin)) << bit), 0);
  }

  private drive(): void {
    const { driven, output, socket } = this;
    PORT_PINS.forEach((pin, bit) =>
      socket.pins.drive(
        pin,
        (driven.value >> bit) & 1 ? ((output.value >> bit) & 1) === 1 : undefined,
      ),
    );
  }
}
