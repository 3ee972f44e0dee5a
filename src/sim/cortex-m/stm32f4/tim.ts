import type { Alarm } from '../chip-clock.js';
import { defineWord, Word } from '../fields.js';
import type { Net } from '../net.js';
import type { Model, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';
import { TimChannel } from './tim-channel.js';
import { type CounterListener, TimCounter } from './tim-counter.js';

const [UIF, CCIF, COMIF, TIF, BIF] = [1, 0x1e, 0x20, 0x40, 0x80];
/** From a flag of SR to its bit of DIER for DMA, and to its flag for an overcapture. */
const [TO_DMA, TO_OVERCAPTURE] = [8, 8];
/** The flags of each interrupt line of TIM1 and TIM8. */
const LINES = [BIF, UIF, TIF | COMIF, CCIF];
/** What MMS puts on TRGO. From `ON_COMPARE` up, it is a channel. */
const [ON_RESET, ON_ENABLE, ON_UPDATE, ON_CC1, ON_COMPARE] = [0, 1, 2, 3, 4];
/** By the timer's number. */
const CHANNELS = [0, 4, 4, 4, 4, 4, 0, 0, 4, 2, 1, 1, 2, 1, 1];

const Cr2 = defineWord({ CCPC: 0, CCUS: 2, CCDS: 3, MMS: [4, 3], TI1S: 7, OIS: [8, 7] });
const Smcr = defineWord({ SMS: [0, 3], TS: [4, 3], MSM: 7, ET: [8, 6], ECE: 14, ETP: 15 });
const Bdtr = defineWord({ DTG: [0, 8], OTHERS: [8, 4], BKE: 12, BKP: 13, AOE: 14, MOE: 15 });

/**
 * Any of the 14 timers. Its alarm is set only for what would show: a flag that is clear, a DMA request,
 * an edge on a wired pin, or a trigger while the ADC raises the net `NAME_HEARD`. So SR is always up to date.
 */
export class Tim implements Model, CounterListener {
  readonly registers: Record<number, Register>;
  private readonly counter: TimCounter;
  private readonly channels: readonly TimChannel[];
  private readonly isAdvanced: boolean;
  private readonly cr2 = new Cr2(() => this.configure());
  private readonly smcr = new Smcr(() => this.configure());
  private readonly bdtr = new Bdtr(() => this.configure());
  private readonly dier = new Word(undefined, 0, 0x7fff);
  private readonly ccer = new Word(() => this.configure(), 0, 0xbfff);
  private readonly ccmr = [0, 1].map(() => new Word(() => this.configure(), 0, 0xffff));
  private readonly alarm: Alarm;
  private readonly nets: Readonly<Record<'up' | 'trgo' | 'heard', Net>>;
  private status = 0;
  /** The flags for which an interrupt line is high. */
  private raised = 0;
  /** The channels that have an output mode, and the flags of the events that make waves on pins. */
  private driving: readonly TimChannel[] = [];
  private waves = 0;

  constructor(private readonly socket: Socket) {
    const number = Number(socket.name.slice('TIM'.length));
    const netOf = (signal: string): Net => socket.net(`${socket.name}_${signal}`);
    const counter = new TimCounter(number === 2 || number === 5 ? 0xffff_ffff : 0xffff, this);
    this.counter = counter;
    this.isAdvanced = number === 1 || number === 8;
    this.nets = { up: netOf('UP'), trgo: netOf('TRGO'), heard: netOf('HEARD') };
    this.channels = Array.from(
      { length: CHANNELS[number] ?? 0 },
      (_, index) => new TimChannel(socket, counter, index),
    );
    this.alarm = socket.alarm(() => this.refresh());
    this.registers = this.listRegisters();
    counter.configure(socket.now, socket.clock.value);
    socket.listen(socket.clock.changed, (hz) => this.act(() => counter.configure(socket.now, hz)));
    socket.listen(this.nets.heard.changed, () => this.refresh());
    socket.listen(socket.pins.rerouted, () => this.act(() => this.configure()));
    socket.listen(socket.pins.changed, (pin) => {
      for (const channel of this.channels)
        if (channel.captures(pin)) this.act(() => this.capture(channel));
    });
  }

  end(): void {
    for (const channel of this.channels) channel.configure(0, 0, false);
  }

  pass(least: number, most: number, isTurn = false): void {
    for (const channel of this.channels) {
      if (channel.compared < least || channel.compared > most) continue;
      channel.match();
      // CMS says in which directions a centred count sets the flag.
      const { CMS } = this.counter.cr1;
      if (CMS === 0 || isTurn || CMS & (this.counter.countsDown ? 1 : 2)) this.signal(channel);
    }
  }

  update(): void {
    for (const channel of this.channels) channel.load();
    this.status |= UIF;
    if (this.dier.value & (UIF << TO_DMA)) this.nets.up.pulse();
    if (this.nets.heard.value) this.trigger(ON_UPDATE);
  }

  private listRegisters(): Record<number, Register> {
    const { counter, socket } = this;
    const timed = (word: Word, after?: (before: number) => void): Register => ({
      read: () => word.value,
      write: (value, mask) =>
        this.act(() => {
          const before = word.value;
          word.write(value, mask);
          after?.(before);
        }),
    });
    const registers: Record<number, Register> = {
      0x00: {
        ...timed(counter.cr1, (before) => {
          counter.configure(socket.now);
          if (counter.cr1.CEN > (before & 1)) this.trigger(ON_ENABLE);
        }),
        read: () => (this.refresh(), counter.cr1.value),
        isSteady: () => counter.cr1.CMS === 0,
      },
      0x04: timed(this.cr2),
      0x08: timed(this.smcr),
      0x0c: timed(this.dier),
      0x10: { read: () => this.status, write: (value, mask) => this.clear(~value & mask) },
      0x14: { write: (value) => this.act(() => this.generate(value)) },
      0x20: timed(this.ccer),
      0x24: {
        read: () => (this.refresh(), counter.count),
        write: (value) => this.act(() => (counter.count = (value & counter.largest) >>> 0)),
        isSteady: () => counter.cr1.CEN === 0,
      },
      0x28: timed(counter.psc),
      0x2c: timed(counter.arr, () => counter.configure(socket.now)),
      0x30: this.isAdvanced ? timed(counter.rcr) : {},
      ...{ 0x34: {}, 0x38: {}, 0x3c: {}, 0x40: {} },
      0x44: this.isAdvanced ? timed(this.bdtr) : {},
      0x48: new Word(),
      0x50: { write: (value) => value === 0 || socket.lack('the remapping of inputs') },
    };
    this.ccmr.forEach((word, index) => (registers[0x18 + 4 * index] = timed(word)));
    for (const channel of this.channels) {
      registers[0x34 + 4 * channel.index] = {
        ...timed(channel.ccr),
        read: () => (channel.isInput && this.clear(channel.flag), channel.ccr.value),
        isSteady: () => !channel.isInput || (this.status & channel.flag) === 0,
      };
    }
    return registers;
  }

  private configure(): void {
    const { cr2, smcr, bdtr, socket } = this;
    if (smcr.SMS | smcr.ECE) socket.lack('a slave mode, encoder or external clock');
    if (bdtr.BKE | cr2.CCPC | cr2.CCDS | cr2.TI1S)
      socket.lack('the break input, commutation or CCDS');
    const modeOf = ({ index }: TimChannel): number =>
      (this.ccmr[index >> 1]?.value ?? 0) >> (8 * (index & 1));
    const mayDrive = !this.isAdvanced || bdtr.MOE === 1;
    for (const channel of this.channels)
      channel.configure(modeOf(channel), this.ccer.value >> (4 * channel.index), mayDrive);
    this.driving = this.channels.filter(
      (each) => !each.isInput && (modeOf(each) & 0x70 || (this.ccer.value >> (4 * each.index)) & 5),
    );
    this.waves = this.driving.reduce(
      (flags, each) => flags | (each.makesWaves ? each.flag | UIF : 0),
      0,
    );
  }

  /** The bits of EGR stand where their flags do in SR. */
  private generate(events: number): void {
    const { counter } = this;
    if (events & UIF) {
      counter.restart(this.socket.now);
      this.trigger(ON_RESET);
      if (!(counter.cr1.UDIS | counter.cr1.URS)) this.update();
      else if (!counter.cr1.UDIS) for (const channel of this.channels) channel.load();
    }
    for (const channel of this.channels) {
      if (!(events & channel.flag)) continue;
      if (channel.isInput) this.capture(channel);
      else this.signal(channel);
    }
    this.status |= events & (this.isAdvanced ? COMIF | TIF | BIF : TIF);
    if (this.isAdvanced && events & BIF) this.bdtr.write(0, 1 << 15);
  }

  private capture(channel: TimChannel): void {
    channel.ccr.value = this.counter.count | 0;
    this.status |= (this.status & channel.flag) << TO_OVERCAPTURE;
    this.signal(channel);
  }

  private signal({ flag, index, request, trigger }: TimChannel): void {
    this.status |= flag;
    if (this.dier.value & (flag << TO_DMA)) request.pulse();
    if (!this.nets.heard.value) return;
    trigger.pulse();
    this.trigger(ON_COMPARE + index);
    if (index === 0) this.trigger(ON_CC1);
  }

  private trigger(cause: number): void {
    if (this.cr2.MMS === cause) this.nets.trgo.pulse();
  }

  private clear(flags: number): void {
    this.counter.catchUp(this.socket.now);
    this.status &= ~flags;
    this.settle();
  }

  private refresh(): void {
    this.clear(0);
  }

  private act(change: () => unknown): void {
    this.counter.catchUp(this.socket.now);
    change();
    this.settle();
  }

  private settle(): void {
    const { counter, alarm } = this;
    for (const channel of this.driving) channel.drive();
    this.raise(this.status & this.dier.value & 0xff);
    const wanted = ~this.status | (this.dier.value >> TO_DMA) | this.waves | -this.nets.heard.value;
    const { UDIS, OPM } = counter.cr1;
    const wantsEnd = this.waves !== 0 || (!UDIS && ((wanted & UIF) | OPM) !== 0);
    let ticks = wantsEnd ? counter.ticksToEnd : Infinity;
    if (wanted & CCIF) {
      for (const channel of this.channels)
        if (wanted & channel.flag) ticks = Math.min(ticks, channel.ticksToMatch);
    }
    const at = counter.timeAfter(ticks);
    if (at !== alarm.at || (at < Infinity && !alarm.isSet)) alarm.set(at);
  }

  private raise(flags: number): void {
    const changed = flags ^ this.raised;
    if (changed === 0) return;
    this.raised = flags;
    if (!this.isAdvanced) this.socket.setInterrupt(flags !== 0);
    else {
      for (let line = 0; line < LINES.length; line++) {
        const own = LINES[line] ?? 0;
        if (changed & own) this.socket.setInterrupt((flags & own) !== 0, line);
      }
    }
  }
}
