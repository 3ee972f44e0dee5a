import { type Microseconds, seconds } from '../../../core/time.js';
import type { Alarm } from '../chip-clock.js';
import { defineWord, Word } from '../fields.js';
import type { Net } from '../net.js';
import type { Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';

const [AWD, EOC, STRT, OVR] = [1, 2, 0x10, 0x20];
const SAMPLE_CYCLES = [3, 15, 28, 56, 84, 112, 144, 480];
/** By EXTSEL. */
export const TRIGGERS: readonly string[] = [
  ...['TIM1_CC1', 'TIM1_CC2', 'TIM1_CC3', 'TIM2_CC2', 'TIM2_CC3', 'TIM2_CC4', 'TIM2_TRGO'],
  ...['TIM3_CC1', 'TIM3_TRGO', 'TIM4_CC4', 'TIM5_CC1', 'TIM5_CC2', 'TIM5_CC3', 'TIM8_CC1'],
  ...['TIM8_TRGO', 'EXTI11_EVENT'],
];

const Cr1 = defineWord({
  ...{ AWDCH: [0, 5], EOCIE: 5, AWDIE: 6, JEOCIE: 7, SCAN: 8, AWDSGL: 9, JAUTO: 10, DISCEN: 11 },
  ...{ JDISCEN: 12, DISCNUM: [13, 3], JAWDEN: 22, AWDEN: 23, RES: [24, 2], OVRIE: 26 },
} as const);
const Cr2 = defineWord({
  ...{ ADON: 0, CONT: 1, DMA: 8, DDS: 9, EOCS: 10, ALIGN: 11, JEXTSEL: [16, 4], JEXTEN: [20, 2] },
  ...{ JSWSTART: 22, EXTSEL: [24, 4], EXTEN: [28, 2], SWSTART: 30 },
} as const);

/** What the three converters share. */
export interface AdcCommon {
  readonly hz: number;
  /** Of 12 bits. */
  sample(converter: number, channel: number): number;
  noteFlags(): void;
  noteTriggers(): void;
}

/** One converter's regular group. It asks for DMA on the net ADC1, ADC2 or ADC3. */
export class AdcConverter {
  readonly registers: Readonly<Record<number, Register>>;
  status = 0;
  private readonly cr1 = new Cr1(() => this.configure());
  private readonly cr2 = new Cr2(() => this.configure());
  /** From channel 0 and from the first rank up, which is not their order on the bus. */
  private readonly smpr = [new Word(), new Word()] as const;
  private readonly sqr = [new Word(), new Word(), new Word()] as const;
  private readonly htr = new Word(undefined, 0xfff, 0xfff);
  private readonly ltr = new Word(undefined, 0, 0xfff);
  private readonly done: Alarm;
  private readonly request: Net;
  private data = 0;
  private rank = 0;
  private isUnread = false;
  /** Without DDS, it asks no more once the stream has ended. */
  private isDmaOver = false;
  /** It has no clock, or it converts over and over and nobody looks. It waits until that changes. */
  private isParked = false;

  constructor(
    private readonly socket: Socket,
    private readonly index: number,
    private readonly common: AdcCommon,
  ) {
    const { cr1, cr2, smpr, sqr } = this;
    this.done = socket.alarm(() => this.finish());
    this.request = socket.net(`ADC${index + 1}`);
    socket.listen(socket.net(`ADC${index + 1}_DONE`).changed, () => (this.isDmaOver = !cr2.DDS));
    this.registers = {
      0x00: {
        read: () => this.status,
        write: (value, mask) => {
          this.setStatus(this.status & (value | ~mask));
          this.resume();
        },
      },
      ...{ 0x04: cr1, 0x08: cr2, 0x0c: smpr[1], 0x10: smpr[0], 0x24: this.htr, 0x28: this.ltr },
      ...{ 0x14: new Word(), 0x18: new Word(), 0x1c: new Word(), 0x20: new Word() },
      ...{ 0x2c: sqr[2], 0x30: sqr[1], 0x34: sqr[0], 0x38: new Word() },
      0x4c: { read: () => this.readData(), isSteady: () => !this.isUnread },
    };
  }

  /** The net that starts it, if any. */
  get trigger(): string | undefined {
    const { ADON, EXTEN, EXTSEL } = this.cr2;
    return ADON && EXTEN ? TRIGGERS[EXTSEL] : undefined;
  }

  get interrupts(): boolean {
    const { EOCIE, AWDIE, OVRIE } = this.cr1;
    return (this.status & ((EOCIE * EOC) | (AWDIE * AWD) | (OVRIE * OVR))) !== 0;
  }

  start(): void {
    if (this.done.isSet || this.isParked || !this.cr2.ADON) return;
    this.rank = 0;
    this.convert(this.socket.now);
  }

  /** Takes up a conversion that waited for its clock, or for a reader. */
  resume(): void {
    if (!this.isParked) return;
    this.isParked = false;
    this.convert(this.socket.now);
  }

  end(): void {
    this.request.set(0);
  }

  private get lastRank(): number {
    return this.cr1.SCAN * ((this.sqr[2].value >> 20) & 15);
  }

  private channelAt(rank: number): number {
    return ((this.sqr[Math.floor(rank / 6)]?.value ?? 0) >> (5 * (rank % 6))) & 31;
  }

  private configure(): void {
    const { cr1, cr2 } = this;
    if (cr1.JAUTO | cr2.JEXTEN | cr2.JSWSTART) this.socket.lack('the injected group');
    if (cr1.DISCEN) this.socket.lack('discontinuous mode');
    if (!cr2.DMA) {
      this.isDmaOver = false;
      this.request.set(0);
    }
    if (!cr2.ADON) {
      this.done.set(Infinity);
      this.isParked = this.isUnread = false;
    }
    this.resume();
    if (cr2.SWSTART) this.start();
    cr2.SWSTART = cr2.JSWSTART = 0;
    this.common.noteTriggers();
    this.common.noteFlags();
  }

  private convert(at: Microseconds): void {
    const channel = this.channelAt(this.rank);
    const code = (this.smpr[channel < 10 ? 0 : 1].value >> (3 * (channel % 10))) & 7;
    const cycles = (SAMPLE_CYCLES[code] ?? 0) + 12 - 2 * this.cr1.RES;
    this.isParked = this.common.hz === 0;
    this.done.set(at + seconds(cycles) / this.common.hz);
    this.status |= STRT;
  }

  private finish(): void {
    const { cr1, cr2 } = this;
    const channel = this.channelAt(this.rank);
    const usesDma = cr2.DMA === 1 && !this.isDmaOver;
    if (this.isUnread && (cr2.DMA ? usesDma : cr2.EOCS)) {
      this.isUnread = false;
      this.request.set(0);
      this.setStatus(this.status | OVR);
      return;
    }
    const counts = this.sample(channel);
    const isGuarded = cr1.AWDEN === 1 && (!cr1.AWDSGL || cr1.AWDCH === channel);
    const isOut = isGuarded && (counts > this.htr.value || counts < this.ltr.value);
    const isLast = this.rank >= this.lastRank;
    const isUnseen = this.isUnread && (this.status & EOC) !== 0 && !isGuarded;
    this.rank = isLast ? 0 : this.rank + 1;
    this.isUnread = true;
    if (cr2.CONT && isUnseen && isLast) this.isParked = true;
    else if (cr2.CONT || !isLast) this.convert(Math.max(this.done.at, this.socket.now - 1));
    this.setStatus(this.status | (isLast || cr2.EOCS ? EOC : 0) | (isOut ? AWD : 0));
    this.request.set(Number(usesDma && !(this.status & OVR)));
  }

  private sample(channel: number): number {
    const counts = this.common.sample(this.index, channel);
    const bits = 12 - 2 * this.cr1.RES;
    // Six bits are aligned within a byte.
    this.data = (counts >> (12 - bits)) << (this.cr2.ALIGN * ((bits === 6 ? 8 : 16) - bits));
    return counts;
  }

  private readData(): number {
    if (this.isParked && this.isUnread) this.sample(this.channelAt(this.lastRank));
    this.isUnread = false;
    this.request.set(0);
    this.setStatus(this.status & ~EOC);
    this.resume();
    return this.data;
  }

  private setStatus(status: number): void {
    this.status = status;
    this.common.noteFlags();
  }
}
