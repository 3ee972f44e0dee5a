import type { Outcome } from '../../core/refusal.js';
import type { Sequence } from '../../core/sequence.js';
import { ERASED, type Memory, piecesOf } from '../../hal/memory.js';

export type BlockWriter = (memory: Memory, index: number, block: Uint8Array) => Sequence<Outcome>;

/** A cut between its two steps loses the block. */
export function* replaceBlock(memory: Memory, index: number, block: Uint8Array): Sequence<Outcome> {
  return (yield* memory.erase(index)) ?? (yield* memory.program(index * memory.blockBytes, block));
}

function blockWith(memory: Memory, index: number, start: number, piece: Uint8Array): Uint8Array {
  const block = memory.read(index * memory.blockBytes, memory.blockBytes);
  block.set(piece, start);
  return block;
}

/**
 * Replaces bytes in any memory. Where flash must have a bit set, `writeBlock` gets the whole block
 * as it is to be.
 */
export function* overwrite(
  memory: Memory,
  address: number,
  bytes: Uint8Array,
  writeBlock: BlockWriter = replaceBlock,
): Sequence<Outcome> {
  if (memory.canOverwrite) return yield* memory.program(address, bytes);
  const { blockBytes } = memory;
  for (const { index, start, done, length } of piecesOf(address, bytes.length, blockBytes)) {
    const piece = bytes.subarray(done, done + length);
    const old = memory.read(address + done, length);
    // A flash with a write buffer may not have a byte programmed twice, even to clear more bits.
    const isProgrammable = (byte: number, former: number = ERASED): boolean =>
      memory.unitBytes > 1 ? former === ERASED || former === byte : (byte & ~former) === 0;
    const refusal = piece.every((byte, at) => isProgrammable(byte, old[at]))
      ? yield* memory.program(address + done, piece)
      : yield* writeBlock(memory, index, blockWith(memory, index, start, piece));
    if (refusal) return refusal;
  }
  return undefined;
}
