import { seconds } from '../../../core/time.js';
import type { Alarm } from '../chip-clock.js';
import { Word } from '../fields.js';
import type { Model, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';
import { optionBytesOf } from './flash-options.js';
import { LSI_HZ } from './rcc.js';

const KEY = { reload: 0xaaaa, open: 0x5555, start: 0xcccc };
const LONGEST = 0xfff;

/** The independent watchdog. It starts the LSI for itself, and runs on in Stop and Standby. */
export class Iwdg implements Model {
  readonly registers: Readonly<Record<number, Register>>;
  private readonly pr: Word = new Word((before) => this.rescale(before), 0, 7);
  private readonly rlr = new Word(undefined, LONGEST, LONGEST);
  private readonly bite: Alarm;
  private isOpen = false;

  constructor(private readonly socket: Socket) {
    const guarded = (word: Word): Register => ({
      read: () => word.value,
      write: (value, mask) => this.isOpen && word.write(value, mask),
    });
    this.bite = socket.alarm(() => socket.resetChip('watchdog', 'the IWDG bites'));
    // New values take effect at once, so SR is always 0.
    this.registers = {
      0x00: { write: (value) => this.writeKey(value & 0xffff) },
      0x04: guarded(this.pr),
      0x08: guarded(this.rlr),
      0x0c: {},
    };
    if (optionBytesOf(socket).hasHardwareWatchdog) this.load(LONGEST);
  }

  private writeKey(key: number): void {
    this.isOpen = key === KEY.open;
    if (key === KEY.start && !this.bite.isSet) this.load(LONGEST);
    else if (key === KEY.reload && this.bite.isSet) this.load(this.rlr.value);
  }

  private load(count: number): void {
    const time = (seconds(count + 1) * dividerOf(this.pr.value)) / LSI_HZ;
    this.bite.set(this.socket.now + time);
  }

  /** What is left of the count goes by at the new rate. */
  private rescale(before: number): void {
    const { bite, socket } = this;
    const stretch = dividerOf(this.pr.value) / dividerOf(before);
    if (bite.isSet) bite.set(socket.now + (bite.at - socket.now) * stretch);
  }
}

const dividerOf = (pr: number): number => 4 << Math.min(6, pr);
