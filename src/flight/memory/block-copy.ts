import { bytes, record, u32, type ValueOf } from '../../core/layout/index.js';
import type { Outcome } from '../../core/refusal.js';
import type { Sequence } from '../../core/sequence.js';
import { blockCountOf, type Memory } from '../../hal/memory.js';
import type { FlightNode } from '../kernel/node.js';
import type { FileStore } from '../storage/file-store.js';
import { StoredValue } from '../storage/stored-value.js';
import { replaceBlock } from './overwrite.js';

const layout = record({ index: u32, block: bytes(u32) });

/** Holds a block of flash in a file while that block is erased, so that a cut cannot lose it. */
export class BlockCopy {
  private readonly path: string;
  private readonly file: StoredValue<ValueOf<typeof layout>>;

  constructor(
    private readonly node: FlightNode,
    private readonly name: string,
    private readonly files: FileStore,
  ) {
    this.path = `/${name}.block`;
    this.file = new StoredValue(files, { path: this.path, version: 1, layout });
  }

  get exists(): boolean {
    return typeof this.files.stat(this.path) !== 'string';
  }

  /** It goes ahead without a copy, since a raw load may be what mends a node whose files have failed. */
  *replace(memory: Memory, index: number, block: Uint8Array): Sequence<Outcome> {
    const refusal = yield* this.file.save({ index, block });
    if (refusal) this.log(index, `is rewritten without a copy (${refusal})`);
    return yield* this.write(memory, index, block);
  }

  /** Ends a replacement that was cut, or that the chip failed. */
  *finish(memory: Memory): Sequence {
    const copy = this.file.load();
    if (typeof copy === 'string' || !memory.isPresent()) return;
    const { index, block } = copy;
    if (index >= blockCountOf(memory) || block.length !== memory.blockBytes) return;
    const refusal = yield* this.write(memory, index, block);
    this.log(index, refusal ? `cannot be restored (${refusal})` : 'is restored from its copy');
  }

  private *write(memory: Memory, index: number, block: Uint8Array): Sequence<Outcome> {
    const refusal = yield* replaceBlock(memory, index, block);
    // A chip that fell silent may come back, with the block erased.
    if (!memory.isPresent()) return refusal ?? 'device-failed';
    const left = this.exists ? yield* this.files.remove(this.path) : undefined;
    return refusal ?? left;
  }

  private log(index: number, news: string): void {
    this.node.log('warning', `${this.name}: block ${index} ${news}`);
  }
}
