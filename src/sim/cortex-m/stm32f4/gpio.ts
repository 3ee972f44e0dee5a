import { Word } from '../fields.js';
import type { Model, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';
import { alternateFunction } from './alternate-functions.js';

const [OUTPUT, ALTERNATE, ANALOG] = [1, 2, 3];
/** The debug port has some pins of A and B from reset: MODER, OSPEEDR and PUPDR. */
const AT_RESET: Readonly<Record<string, readonly number[]>> = {
  GPIOA: [0xa800_0000, 0x0c00_0000, 0x6400_0000],
  GPIOB: [0x280, 0xc0, 0x100],
};

/** One port of 16 pins. A pin in analogue mode is routed to the signal `PIN_ANALOG`, such as `PA4_ANALOG`. */
export class Gpio implements Model {
  readonly registers: Readonly<Record<number, Register>>;
  private readonly names: readonly string[];
  private readonly mode: Word;
  private readonly pull: Word;
  private readonly openDrain = new Word(() => this.configure(), 0, 0xffff);
  private readonly output: Word = new Word(
    (before) => this.drive(before ^ this.output.value),
    0,
    0xffff,
  );
  private readonly functions = [
    new Word(() => this.configure()),
    new Word(() => this.configure()),
  ] as const;

  constructor(private readonly socket: Socket) {
    const [mode = 0, speed = 0, pull = 0] = AT_RESET[socket.name] ?? [];
    this.names = Array.from({ length: 16 }, (_, bit) => `P${socket.name.slice(-1)}${bit}`);
    this.mode = new Word(() => this.configure(), mode | 0);
    this.pull = new Word(() => this.configure(), pull);
    this.registers = {
      0x00: this.mode,
      0x04: this.openDrain,
      0x08: new Word(undefined, speed),
      0x0c: this.pull,
      0x10: {
        read: () => this.readInputs(),
        isSteady: () => this.names.every((name) => socket.pins.isSteady(name)),
      },
      0x14: this.output,
      // Setting wins over resetting.
      0x18: {
        write: (value) => this.output.write((this.output.value & ~(value >>> 16)) | value, -1),
      },
      0x1c: { write: () => socket.lack('the lock') },
      0x20: this.functions[0],
      0x24: this.functions[1],
    };
  }

  end(): void {
    this.mode.value = this.pull.value = 0;
    this.configure();
  }

  private modeOf(bit: number): number {
    return (this.mode.value >> (2 * bit)) & 3;
  }

  private readInputs(): number {
    const { pins } = this.socket;
    return this.names.reduce(
      (word, name, bit) => word | (Number(this.modeOf(bit) !== ANALOG && pins.read(name)) << bit),
      0,
    );
  }

  private configure(): void {
    const { pins } = this.socket;
    this.names.forEach((name, bit) => {
      const mode = this.modeOf(bit);
      const number = (this.functions[bit < 8 ? 0 : 1].value >> (4 * (bit & 7))) & 15;
      const pull = (this.pull.value >> (2 * bit)) & 3;
      const signal = mode === ALTERNATE ? alternateFunction(name, number) : undefined;
      // From here on, the peripheral drives it.
      if (mode === ALTERNATE && pins.pinOf(signal ?? '') !== name) pins.drive(name, undefined);
      pins.pull(name, mode === ANALOG || pull === 0 ? undefined : pull === 1);
      pins.route(name, mode === ANALOG ? `${name}_ANALOG` : signal);
    });
    this.drive(0xffff);
  }

  private drive(bits: number): void {
    for (let rest = bits; rest !== 0; rest &= rest - 1) {
      const bit = 31 - Math.clz32(rest & -rest);
      const [mode, isHigh] = [this.modeOf(bit), ((this.output.value >> bit) & 1) === 1];
      const isReleased = mode !== OUTPUT || (isHigh && ((this.openDrain.value >> bit) & 1) === 1);
      if (mode !== ALTERNATE)
        this.socket.pins.drive(this.names[bit] ?? '', isReleased ? undefined : isHigh);
    }
  }
}
