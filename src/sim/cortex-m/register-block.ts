import type { Peripheral } from './bus.js';

/** One word of a peripheral. Without `read` it reads 0, and without `write` it ignores writes. */
export interface Register {
  read?(): number;
  /** `mask` has the bits that the access covers. The others of `value` are 0. */
  write?(value: number, mask: number): void;
  /** False, or what says so, if a read may change something or give another value the next time. */
  readonly isSteady?: false | (() => boolean);
}

/** A register that holds the bits of `writable`. */
export function holding(
  read: () => number,
  write: (value: number) => void,
  writable = -1,
): Register {
  return {
    read,
    write: (value, mask) => write((read() & ~(mask & writable)) | (value & writable)),
  };
}

/** A peripheral from a table of its registers, by offset. */
export class RegisterBlock implements Peripheral {
  private readonly registers: (Register | undefined)[];

  /** `onUnmodelled` is told the offset of each access that meets no register. Such a one reads 0. */
  constructor(
    readonly sizeBytes: number,
    table: Readonly<Record<number, Register>>,
    private readonly onUnmodelled: (offset: number) => void,
  ) {
    this.registers = Array.from({ length: sizeBytes / 4 }, (_, index) => table[4 * index]);
  }

  read(offset: number): number {
    return (this.find(offset)?.read?.() ?? 0) >>> (8 * (offset & 3));
  }

  write(offset: number, bytes: number, value: number): boolean {
    const shift = 8 * (offset & 3);
    const mask = (-1 >>> (32 - 8 * bytes)) << shift;
    this.find(offset)?.write?.((value << shift) & mask, mask);
    return true;
  }

  isSteady(offset: number): boolean {
    const isSteady = this.registers[offset >> 2]?.isSteady;
    return isSteady === undefined || (isSteady !== false && isSteady());
  }

  private find(offset: number): Register | undefined {
    const register = this.registers[offset >> 2];
    if (!register) this.onUnmodelled(offset & -4);
    return register;
  }
}
