import { equalBytes } from '../../core/bytes.js';
import { Mutex } from '../../core/mutex.js';
import type { Outcome, Refusal } from '../../core/refusal.js';
import type { Sequence } from '../../core/sequence.js';
import type { Memory } from '../../hal/memory.js';
import { byAddress } from '../kernel/addressed.js';
import type { FlightNode } from '../kernel/node.js';
import type { FileStore } from '../storage/file-store.js';
import { BlockCopy } from './block-copy.js';
import { overwrite } from './overwrite.js';
import { Scrubber } from './scrubber.js';

export interface Region {
  readonly offset: number;
  readonly sizeBytes: number;
}

interface MemoryOptions {
  readonly memory: Memory;
  /** Loads and dumps go in whole words: of 1 byte unless given. */
  readonly wordBytes?: number;
  /** `protected` may be lifted by command, until the next reset. Unless given, it is `open`. */
  readonly access?: 'open' | 'protected' | 'read-only';
  /** Only for a memory of up to 1 MiB that nothing writes to except through this class. */
  readonly canScrub?: boolean;
  /** Named parts of it. */
  readonly objects?: Readonly<Record<string, Region>>;
}

/** By address. */
export type ManagedMemories = ReadonlyMap<number, ManagedMemory>;

/** A memory as the ground may use it: any bytes can be replaced, unless it is protected. */
export class ManagedMemory {
  readonly wordBytes: number;
  readonly scrubber: Scrubber | undefined;
  private readonly memory: Memory;
  private readonly objects: ReadonlyMap<string, Region>;
  private readonly writers = new Mutex();
  private access: NonNullable<MemoryOptions['access']>;
  private copy: BlockCopy | undefined;

  constructor(
    private readonly node: FlightNode,
    private readonly name: string,
    options: MemoryOptions,
  ) {
    const { memory, wordBytes = 1, access = 'open', canScrub = false, objects = {} } = options;
    this.memory = memory;
    this.wordBytes = wordBytes;
    this.access = access;
    this.objects = new Map(Object.entries(objects));
    this.scrubber = canScrub
      ? new Scrubber(node, name, memory, this.writers, (address, bytes) => this.put(address, bytes))
      : undefined;
    for (const [object, { offset, sizeBytes }] of this.objects) {
      if (offset < 0 || offset + sizeBytes > memory.sizeBytes)
        throw new RangeError(`${object} does not lie within ${name}`);
    }
  }

  /** Why a write would be refused now, if it would. */
  get writeRefusal(): Outcome {
    return this.access === 'open' ? undefined : this.access;
  }

  /** From now on no cut loses a block of flash, and one that was cut before this boot is restored. */
  keepCopiesIn(files: FileStore): void {
    if (this.memory.canOverwrite || this.access === 'read-only') return;
    const copy = (this.copy = new BlockCopy(this.node, this.name, files));
    if (!copy.exists) return;
    const options = { name: `restore ${this.name}`, deadline: Infinity };
    this.node.onDemand(options, () => this.writers.hold(copy.finish(this.memory))).runAt();
  }

  /** An object, or with no name the whole memory. */
  regionOf(object?: string): Region | undefined {
    if (object !== undefined) return this.objects.get(object);
    return { offset: 0, sizeBytes: this.memory.sizeBytes };
  }

  setProtected(isProtected: boolean): Outcome {
    if (this.access === 'read-only') return 'read-only';
    this.access = isProtected ? 'protected' : 'open';
    return undefined;
  }

  read(address: number, length: number): Uint8Array | Refusal {
    return this.memory.isPresent() ? this.memory.read(address, length) : 'device-failed';
  }

  write(address: number, bytes: Uint8Array): Sequence<Outcome> {
    return this.modify(address, bytes.length, () => bytes);
  }

  /** Reads, changes and writes, with no other write in between. What is written is read back. */
  modify(
    address: number,
    length: number,
    change: (bytes: Uint8Array) => Uint8Array,
  ): Sequence<Outcome> {
    return this.writers.hold(this.replace(address, length, change));
  }

  private *replace(
    address: number,
    length: number,
    change: (bytes: Uint8Array) => Uint8Array,
  ): Sequence<Outcome> {
    // Else a copy that is left over would later undo this write.
    if (this.copy?.exists === true) yield* this.copy.finish(this.memory);
    const before = this.writeRefusal ?? this.read(address, length);
    if (typeof before === 'string') return before;
    const bytes = change(this.scrubber?.readMended(address, length) ?? before);
    this.scrubber?.expect(address, bytes);
    const refusal = yield* this.put(address, bytes);
    return (
      refusal ?? (equalBytes(this.memory.read(address, length), bytes) ? undefined : 'corrupt')
    );
  }

  private put(address: number, bytes: Uint8Array): Sequence<Outcome> {
    const { memory, copy } = this;
    return overwrite(memory, address, bytes, copy && ((...block) => copy.replace(...block)));
  }
}

/** Takes charge of a node's memories, under the names that the dictionary's `addresses` give. */
export function manageMemories(
  node: FlightNode,
  memories: Readonly<Record<string, MemoryOptions>>,
): ManagedMemories {
  const managed = Object.entries(memories).map(
    ([name, options]) => [name, new ManagedMemory(node, name, options)] as const,
  );
  return byAddress(node.dictionary, 'memories', Object.fromEntries(managed));
}
