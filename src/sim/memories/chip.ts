import { bounded, type IntegerLayout, noted, u8, u32 } from '../../core/layout/index.js';
import type { Random } from '../../core/random.js';
import { blockCountOf, ERASED, type Memory } from '../../hal/memory.js';
import type { Life } from '../life.js';
import type { Fault, Part } from '../part.js';
import type { Supply } from '../power/supply.js';
import type { World } from '../world.js';
import { Cells } from './cells.js';
import type { MemoryModel } from './models.js';
import { memoryPort } from './port.js';

export interface MemoryChipOptions {
  readonly name: string;
  readonly about: string;
  readonly node: string;
  readonly model: MemoryModel;
  /** Without one it has power whenever its node has. */
  readonly supply?: Supply;
}

const below = (raw: IntegerLayout, limit: number): IntegerLayout =>
  noted(bounded(raw, { min: 0, max: limit - 1 }), { default: '0' });

/** A memory on a node's board. Any reset, like a loss of power, tears the operation under way. */
export class MemoryChip {
  readonly part: Part;
  readonly cells: Cells;
  protected readonly random: Random;
  private readonly dead: Fault;
  private readonly isPowered: () => boolean;

  constructor(
    protected readonly world: World,
    { name, about, node, model, supply }: MemoryChipOptions,
  ) {
    const isPowered = (this.isPowered = () => supply?.isOn !== false);
    this.part = world.addPart({
      name,
      kind: 'device',
      about,
      connectedTo: [node],
      isPowered,
      powerLost: supply?.powerLost,
    });
    this.cells = new Cells(model);
    this.random = world.random(name);
    this.dead = this.part.addFault('dead', { about: 'The chip stops answering' });
    this.addCellFaults();
    world.memories.set(name, this.cells);
    world.truth.set(`${name}.erases`, {
      about: `How many erases ${name} has had`,
      read: () => this.cells.erases,
    });
  }

  get isWorking(): boolean {
    return this.isPowered() && !this.dead.active;
  }

  port(life: Life): Memory {
    const { world, cells, random } = this;
    const pattern = cells.model.canOverwrite ? 'front' : 'scattered';
    let interrupt: (() => void) | undefined;
    life.ended.subscribe(() => interrupt?.());
    return memoryPort(cells, {
      isPresent: () => !life.isOver && this.isWorking,
      onBegin(operation, duration) {
        const begunAt = world.now;
        interrupt = () =>
          cells.tear(operation, { done: (world.now - begunAt) / duration, pattern }, random);
      },
      onEnd() {
        interrupt = undefined;
      },
    });
  }

  private addCellFaults(): void {
    const { part, cells } = this;
    const place = { address: below(u32, cells.model.sizeBytes), bit: below(u8, 8) };
    part.addFault('upset', {
      about: 'One stored bit flips',
      kind: 'upset',
      args: place,
      momentary: true,
      onStart: ({ address, bit }) => cells.flip(address, bit),
    });
    part.addFault('data-upset', {
      about: 'One bit flips, by chance, in a byte that has been written',
      kind: 'upset',
      momentary: true,
      onStart: () => this.upsetData(),
    });
    part.addFault('stuck-bit', {
      about: 'One bit always reads the same, and the chip does not notice',
      args: { ...place, value: below(u8, 2) },
      onStart: ({ address, bit, value }) => cells.stuckBits.set(address * 8 + bit, value === 1),
      onEnd: () => cells.stuckBits.clear(),
    });
    part.addFault('bad-block', {
      about: 'One block takes no more programs or erases',
      args: { block: below(u32, blockCountOf(cells.model)) },
      onStart: ({ block }) => cells.badBlocks.add(block),
      onEnd: () => cells.badBlocks.clear(),
    });
  }

  private upsetData(): void {
    const { cells, random } = this;
    const written = [...cells.blocks].filter(([, { bytes }]) => bytes?.some(isWritten));
    if (written.length === 0) return;
    const [index, { bytes = [] }] = random.pick(written);
    const offsets = [...bytes].flatMap((byte, offset) => (isWritten(byte) ? [offset] : []));
    cells.flip(index * cells.model.blockBytes + random.pick(offsets), random.below(8));
  }
}

const isWritten = (byte: number): boolean => byte !== ERASED;
