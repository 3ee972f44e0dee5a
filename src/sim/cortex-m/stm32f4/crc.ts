import { Word } from '../fields.js';
import type { Model } from '../peripheral.js';
import type { Register } from '../register-block.js';

const POLYNOMIAL = 0x04c1_1db7;

/** CRC-32/MPEG-2, a word at a time from its highest bit. */
export class Crc implements Model {
  readonly registers: Readonly<Record<number, Register>> = {
    0x00: { read: () => this.crc, write: (value) => this.add(value) },
    0x04: new Word(undefined, 0, 0xff),
    0x08: { write: (value) => value & 1 && (this.crc = -1) },
  };
  private crc = -1;

  private add(word: number): void {
    let crc = this.crc ^ word;
    for (let bit = 0; bit < 32; bit++) crc = (crc << 1) ^ ((crc >> 31) & POLYNOMIAL);
    this.crc = crc;
  }
}
