import type { Register } from './register-block.js';

/** A bit, or a lowest bit and a width. */
type Field = number | readonly [lowest: number, width: number];

/** A register that holds what is written to it. */
export class Word implements Register {
  /** `onWrite` is told what it held before. */
  constructor(
    private readonly onWrite?: (before: number) => void,
    public value = 0,
    private readonly writable = -1,
  ) {}

  read(): number {
    return this.value;
  }

  write(value: number, mask: number): void {
    const before = this.value;
    this.value = (before & ~(mask & this.writable)) | (value & this.writable);
    this.onWrite?.(before);
  }
}

export type WordOf<Name extends string> = Word & Record<Name, number>;

/**
 * A kind of register, from its fields as the data sheet names them. Each is then a property. Firmware
 * can write all but those in `readOnly`, and no bit that is in none.
 *
 * @example
 * const Control = defineWord({ EN: 0, MODE: [4, 2] });
 * const control = new Control(() => this.update());
 */
export function defineWord<Name extends string>(
  fields: Readonly<Record<Name, Field>>,
  { reset = 0, readOnly = [] }: { reset?: number; readOnly?: readonly NoInfer<Name>[] } = {},
): new (onWrite?: (before: number) => void) => WordOf<Name> {
  let writable = 0;
  class Defined extends Word {
    constructor(onWrite?: (before: number) => void) {
      super(onWrite, reset | 0, writable);
    }
  }
  for (const [name, field] of Object.entries<Field>(fields)) {
    const [lowest, width] = typeof field === 'number' ? [field, 1] : field;
    const mask = (-1 >>> (32 - width)) << lowest;
    if (!readOnly.includes(name as Name)) writable |= mask;
    Object.defineProperty(Defined.prototype, name, {
      get(this: Word) {
        return (this.value & mask) >>> lowest;
      },
      set(this: Word, value: number) {
        this.value = (this.value & ~mask) | ((value << lowest) & mask);
      },
    });
  }
  return Defined as new () => WordOf<Name>;
}
