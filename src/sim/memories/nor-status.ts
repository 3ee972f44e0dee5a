import { decode, encode, u32 } from '../../core/layout/index.js';
import type { NorFlashTable } from '../../hal/nor-flash.js';
import { Cells } from './cells.js';
import { fram } from './models.js';

const SIZE_BYTES = 4;

/** The writable bits of a flash's status registers: those in force, and those that outlast power. */
export class NorStatus {
  /** They hold how the status differs from the factory's, inverted, so that erased means new. */
  readonly cells = new Cells(fram({ sizeBytes: SIZE_BYTES, blockBytes: SIZE_BYTES }));
  /** None until it is written, since a state folder fills the cells after the chip is built. */
  private inForce: number | undefined;

  constructor(private readonly masks: NorFlashTable['status']) {}

  get value(): number {
    return this.inForce ?? this.kept;
  }

  get isLocked(): boolean {
    return (this.value & this.masks.lock) !== 0;
  }

  /** A reset forgets what was volatile, but for the lock. */
  reset(): void {
    this.inForce = this.kept | (this.value & this.masks.lock);
  }

  losePower(): void {
    this.inForce = undefined;
  }

  write(register: number, bytes: readonly number[], isKept: boolean): void {
    const { factory, writable, oneTime, lock } = this.masks;
    const given = bytes.reduce((bits, byte, index) => bits | (byte << (8 * (register + index))), 0);
    const reached = (2 ** (8 * bytes.length) - 1) << (8 * register);
    const mask = reached & writable & (isKept ? ~0 : ~oneTime);
    const written = (old: number): number => (old & (~mask | oneTime)) | (given & mask);
    this.inForce = written(this.value);
    if (!isKept) return;
    const stored = encode(u32, ~((written(this.kept) & ~lock) ^ factory) >>> 0);
    this.cells.finish({ offset: 0, length: SIZE_BYTES, bytes: stored });
  }

  private get kept(): number {
    const { factory, writable } = this.masks;
    const stored = decode(u32, this.cells.read(0, SIZE_BYTES));
    return factory ^ (stored.ok ? ~stored.value & writable : 0);
  }
}
