import type { Emitter } from './emitter.js';

// prettier-ignore
type Letter = 'a' | 'b' | 'c' | 'd' | 'h' | 'i' | 'j' | 'k' | 'l' | 'm' | 'n' | 'o' | 'p' | 'r' | 's' | 't' | 'u' | 'w' | 'x' | 'y';

/** Each letter of a pattern, with its bits joined from left to right. */
export type Fields = Readonly<Record<Letter, number>>;

/** One row of the architecture's tables: bits from the highest, with a letter for each field. */
export type Row = readonly [pattern: string, meaning: (e: Emitter, fields: Fields) => void];

export class Encoding {
  readonly sizeBytes: number;
  readonly meaning: Row[1];
  private readonly bits: string;
  private readonly mask: number;
  private readonly value: number;

  constructor([pattern, meaning]: Row) {
    const bits = (this.bits = pattern.replaceAll(' ', ''));
    if (bits.length !== 16 && bits.length !== 32)
      throw new RangeError(`${pattern} is no whole instruction`);
    this.sizeBytes = bits.length / 8;
    this.meaning = meaning;
    this.mask = parseInt(bits.replace(/[01]/g, '1').replace(/[^1]/g, '0'), 2) | 0;
    this.value = parseInt(bits.replace(/[^1]/g, '0'), 2) | 0;
  }

  matches(word: number): boolean {
    return (word & this.mask) === this.value;
  }

  fieldsOf(word: number): Fields {
    const { bits } = this;
    const fields: Record<string, number> = {};
    for (let index = 0; index < bits.length; index++) {
      const letter = bits.charAt(index);
      if (letter >= 'a')
        fields[letter] = ((fields[letter] ?? 0) << 1) | ((word >>> (bits.length - 1 - index)) & 1);
    }
    return fields as Fields;
  }
}

export const signExtended = (value: number, bits: number): number =>
  (value << (32 - bits)) >> (32 - bits);
