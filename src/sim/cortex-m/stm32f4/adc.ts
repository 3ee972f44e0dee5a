import { defineWord } from '../fields.js';
import type { Model, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';
import { type AdcCommon, AdcConverter, TRIGGERS } from './adc-converter.js';
import { countsOf, voltsAt } from './adc-inputs.js';

const Ccr = defineWord({ MULTI: [0, 5], MODES: [8, 8], ADCPRE: [16, 2], VBATE: 22, TSVREFE: 23 });

/** The timer, or other source, of a trigger's net. */
const sourceOf = (trigger: string): string => trigger.slice(0, trigger.indexOf('_'));

/** The three converters, which share a clock, a reset and an interrupt. */
export class Adc implements Model, AdcCommon {
  readonly registers: Record<number, Register>;
  private readonly converters: readonly AdcConverter[];
  private readonly ccr = new Ccr(() => {
    if (this.ccr.MULTI) this.socket.lack('dual and triple mode');
  });

  constructor(
    private readonly socket: Socket,
    private readonly isF42x: boolean,
  ) {
    const converters = [0, 1, 2].map((index) => new AdcConverter(socket, index, this));
    this.converters = converters;
    this.registers = {
      0x300: {
        read: () => converters.reduce((csr, { status }, at) => csr | (status << (8 * at)), 0),
      },
      0x304: this.ccr,
    };
    converters.forEach(({ registers }, index) => {
      for (const [offset, register] of Object.entries(registers))
        this.registers[0x100 * index + Number(offset)] = register;
    });
    for (const trigger of TRIGGERS) {
      socket.listen(socket.net(trigger).changed, (isHigh) => {
        for (const each of converters) if (isHigh && each.trigger === trigger) each.start();
      });
    }
    socket.listen(socket.clock.changed, () => converters.forEach((each) => each.resume()));
  }

  get hz(): number {
    return this.socket.clock.value / (2 + 2 * this.ccr.ADCPRE);
  }

  end(): void {
    for (const converter of this.converters) converter.end();
    this.hear([]);
  }

  sample(converter: number, channel: number): number {
    const { TSVREFE, VBATE } = this.ccr;
    const { socket, isF42x } = this;
    return countsOf(voltsAt(socket, converter, channel, { isF42x, TSVREFE, VBATE }));
  }

  noteFlags(): void {
    this.socket.setInterrupt(this.converters.some(({ interrupts }) => interrupts));
  }

  noteTriggers(): void {
    this.hear(this.converters.flatMap(({ trigger }) => trigger ?? []).map(sourceOf));
  }

  /** A timer makes triggers only while it is heard. */
  private hear(sources: readonly string[]): void {
    for (const source of TRIGGERS.map(sourceOf))
      this.socket.net(`${source}_HEARD`).set(Number(sources.includes(source)));
  }
}
