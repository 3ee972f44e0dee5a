import { Word } from '../fields.js';
import type { Model, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';

const [PIN_LINES, LINES] = [16, 23];
const ALL = 2 ** LINES - 1;
/** The lines of each interrupt, in the order of the chip's table. */
const GROUPS = [1, 2, 4, 8, 0x10, 0x3e0, 0xfc00].concat(
  Array.from({ length: LINES - PIN_LINES }, (_, at) => 1 << (PIN_LINES + at)),
);
const OF_ADC = 1 << 11;

/** Edges as interrupts and events. Line n is pin n of the port in the net `EXTIn_PORT`, or from 16 up the net `EXTIn`. */
export class Exti implements Model {
  readonly registers: Readonly<Record<number, Register>>;
  private readonly imr = new Word(() => this.setPending(this.pending), 0, ALL);
  private readonly emr = new Word(undefined, 0, ALL);
  private readonly rtsr = new Word(() => this.sample(), 0, ALL);
  private readonly ftsr = new Word(() => this.sample(), 0, ALL);
  private readonly swier: Word = new Word(
    (before) => this.fire(this.swier.value & ~before),
    0,
    ALL,
  );
  private pending = 0;
  /** The line of each pin that has an edge chosen. */
  private readonly watched = new Map<string, number>();
  private levels = 0;

  constructor(private readonly socket: Socket) {
    const { pins } = socket;
    this.registers = {
      ...{ 0x00: this.imr, 0x04: this.emr, 0x08: this.rtsr, 0x0c: this.ftsr, 0x10: this.swier },
      0x14: {
        read: () => this.pending,
        write: (value) => {
          this.swier.value &= ~value;
          this.setPending(this.pending & ~value);
        },
      },
    };
    socket.listen(pins.changed, (pin) => {
      const line = this.watched.get(pin);
      if (line !== undefined) this.follow(line, pins.read(pin));
    });
    for (let line = 0; line < LINES; line++) {
      if (line < PIN_LINES)
        socket.listen(socket.net(`EXTI${line}_PORT`).changed, () => this.sample());
      else socket.listen(socket.net(`EXTI${line}`).changed, (to) => this.follow(line, to !== 0));
    }
    this.sample();
  }

  private sample(): void {
    const { socket, watched } = this;
    watched.clear();
    this.levels = 0;
    for (let line = 0; line < LINES; line++) {
      if (line >= PIN_LINES) this.levels |= socket.net(`EXTI${line}`).value << line;
      else if (((this.rtsr.value | this.ftsr.value) >> line) & 1) {
        const pin = `P${'ABCDEFGHIJK'.charAt(socket.net(`EXTI${line}_PORT`).value)}${line}`;
        if (!socket.pins.isSteady(pin)) socket.lack(`an edge from what is on ${pin}`);
        watched.set(pin, line);
        this.levels |= Number(socket.pins.read(pin)) << line;
      }
    }
  }

  private follow(line: number, isHigh: boolean): void {
    const bit = 1 << line;
    if (((this.levels & bit) !== 0) === isHigh) return;
    this.levels ^= bit;
    this.fire(bit & (isHigh ? this.rtsr : this.ftsr).value);
  }

  private fire(lines: number): void {
    const { socket, imr, emr } = this;
    if (lines & (imr.value | emr.value)) socket.net('EXTI_WAKES').pulse();
    if (lines & emr.value) socket.signalEvent();
    if (lines & OF_ADC) socket.net('EXTI11_EVENT').pulse();
    this.setPending(this.pending | (lines & imr.value));
  }

  private setPending(pending: number): void {
    this.pending = pending;
    GROUPS.forEach((lines, index) =>
      this.socket.setInterrupt((pending & this.imr.value & lines) !== 0, index),
    );
  }
}
