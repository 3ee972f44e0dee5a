// A chip's flash and backup RAM, among the memories that a state folder keeps.
import { Digest } from '../../core/digest.js';
import { InputError } from '../../core/errors.js';
import { seconds } from '../../core/time.js';
import { piecesOf } from '../../hal/memory.js';
import { Cells } from '../memories/cells.js';
import { fram } from '../memories/models.js';
import type { World } from '../world.js';
import type { MemorySpec } from './bus.js';
import type { Chip } from './chip.js';

const BLOCK_BYTES = 4096;
const STAMP_BYTES = 64;
/** Firmware writes to backup RAM unseen, so a process that is killed loses this much of it. */
const SAVE_PERIOD = seconds(1);

const put = (cells: Cells, offset: number, bytes: Uint8Array): unknown =>
  cells.finish({ offset, length: bytes.length, bytes });

const isSame = (one: Uint8Array, other: Uint8Array | undefined): boolean =>
  other !== undefined && one.every((byte, at) => byte === other[at]);

/** A copy of those blocks of a memory that have been written. */
class Copy {
  readonly cells: Cells;
  private readonly live: Uint8Array;
  private readonly address: number;

  constructor(
    private readonly chip: Chip,
    { addresses, sizeBytes }: MemorySpec,
  ) {
    const { bus } = chip.core;
    this.address = addresses.at(-1) ?? 0;
    this.live = bus.u8.subarray(bus.offsetOf(this.address)).subarray(0, sizeBytes);
    this.cells = new Cells(fram({ sizeBytes, blockBytes: BLOCK_BYTES }));
  }

  /** What lies outside this memory is left out. */
  save(address = this.address, length = this.live.length): void {
    const { cells, live } = this;
    const offset = address - this.address;
    if (offset < 0 || offset + length > live.length) return;
    for (const { index, start, length: own } of piecesOf(offset, length, BLOCK_BYTES)) {
      const kept = cells.blocks.get(index)?.bytes;
      const [from, to] = kept ? [start, start + own] : [0, BLOCK_BYTES];
      const bytes = live.subarray(index * BLOCK_BYTES + from, index * BLOCK_BYTES + to);
      if (!isSame(bytes, kept?.subarray(from, to))) put(cells, index * BLOCK_BYTES + from, bytes);
    }
  }

  restore(): void {
    for (const [index, { bytes }] of this.cells.blocks)
      if (bytes) this.chip.core.bus.burn(this.address + index * BLOCK_BYTES, bytes);
  }
}

function stampOf({ image }: Chip): Uint8Array {
  const digest = new Digest();
  for (const { address = 0, bytes } of image.segments) digest.addNumber(address).addBytes(bytes);
  return new TextEncoder().encode(digest.toHex());
}

export function keepMemories(world: World, node: string, chip: Chip, hasCoinCell: boolean): void {
  const copiesOf = (kind: MemorySpec['kind']): Copy[] =>
    chip.spec.memories
      .filter((memory) => memory.kind === kind)
      .map((memory) => {
        const copy = new Copy(chip, memory);
        world.memories.set(`${node}.${memory.name}`, copy.cells);
        return copy;
      });
  const [flashes, backups] = [copiesOf('flash'), hasCoinCell ? copiesOf('backup') : []];
  const stamp = new Cells(fram({ sizeBytes: STAMP_BYTES, blockBytes: STAMP_BYTES }));
  world.memories.set(`${node}.firmware`, stamp);
  // A state folder fills the cells after the satellite is built, and before it runs.
  const stopWaiting = chip.starting.subscribe(() => {
    stopWaiting();
    const own = stampOf(chip);
    if (!isSame(own, stamp.read(0, own.length))) {
      if (flashes.some(({ cells }) => cells.blocks.size > 0)) {
        throw new InputError(
          `${node}.flash.memory: another firmware file programmed it; give that file, or name a new folder`,
        );
      }
      put(stamp, 0, own);
    }
    for (const copy of [...flashes, ...backups]) copy.restore();
    // The vector table may be among what was restored.
    chip.core.reset();
    chip.core.bus.burnt.subscribe(({ address, length }) => {
      for (const copy of flashes) copy.save(address, length);
    });
    const saveBackups = (): void => backups.forEach((copy) => copy.save());
    world.closing.subscribe(saveBackups);
    if (backups.length > 0) world.timeline.every(SAVE_PERIOD, saveBackups);
  });
}
