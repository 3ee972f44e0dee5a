import type { Bus } from './bus.js';
import type { Block, Region } from './compile.js';
import type { Hooks } from './hooks.js';
import { decode, type Instruction, sizeOf } from './isa/decode.js';

/** V8 does not optimise a function that is much larger. */
const MOST_INSTRUCTIONS = 160;
/** When the cycles run out within a block, the rest of them is stepped through. */
const MOST_IN_BLOCK = 24;

export interface FoundRegion extends Region {
  /** One address in each piece of memory that the MPU could tell apart. */
  readonly grains: ReadonlySet<number>;
}

/** Reads code without running it. All that it reads is watched for writes. */
class Reader {
  readonly grains = new Set<number>();

  constructor(
    private readonly bus: Bus,
    private readonly hooks: Hooks,
  ) {}

  /** Up to a branch, or to an address that `isLeader`, but never to the middle of an IT block. */
  blockAt(address: number, isLeader: (address: number) => boolean): Block {
    const instructions: Instruction[] = [];
    let [at, itState, isFpuReady] = [address, 0, false];
    let whole = 0;
    for (;;) {
      const instruction = this.instructionAt(at, itState, isFpuReady);
      if (!instruction) break;
      instructions.push(instruction);
      at = (at + instruction.sizeBytes) | 0;
      itState = instruction.nextItState;
      isFpuReady ||= instruction.readiesFpu;
      if (itState === 0) whole = instructions.length;
      if (instruction.isBranch || !instruction.fallsThrough) break;
      if (itState === 0 && (isLeader(at) || whole >= MOST_IN_BLOCK)) break;
    }
    return { address, instructions: instructions.slice(0, whole) };
  }

  private instructionAt(
    address: number,
    itState: number,
    isFpuReady: boolean,
  ): Instruction | undefined {
    const first = this.hooks.has(address) ? undefined : this.halfAt(address);
    if (first === undefined) return undefined;
    const sizeBytes = sizeOf(first);
    const second = sizeBytes === 4 ? this.halfAt((address + 2) | 0) : 0;
    if (second === undefined) return undefined;
    const constantAt = (at: number): number | undefined =>
      (at & 3) === 0 && this.bus.isFlash(at) ? this.bus.watch(at, this.grains) : undefined;
    return decode(
      sizeBytes === 4 ? (first << 16) | second : first,
      sizeBytes,
      { address, itState, constantAt },
      isFpuReady,
    );
  }

  private halfAt(address: number): number | undefined {
    const word = this.bus.watch(address, this.grains);
    return word === undefined ? undefined : (word >>> (8 * (address & 2))) & 0xffff;
  }
}

/** Where a block can lead: by its branch, and to what follows it. */
function exitsOf({ address, instructions }: Block): {
  target?: number;
  next?: number;
  isCall: boolean;
} {
  const end = instructions.reduce((at, { sizeBytes }) => (at + sizeBytes) | 0, address);
  const last = instructions.at(-1);
  if (!last) return { isCall: false };
  const { offset, sizeBytes, fallsThrough, isCall } = last;
  return {
    target: offset === undefined ? undefined : (end - sizeBytes + offset) | 0,
    next: fallsThrough || isCall ? end : undefined,
    isCall,
  };
}

/**
 * The code that can be reached from `start`, nearest first, with what it calls, as far as `isWarm`
 * says that it has run, and short of any hook. Nothing if there is none.
 * The split changes the speed, and never the history.
 */
export function findRegion(
  bus: Bus,
  hooks: Hooks,
  start: number,
  isWarm: (address: number) => boolean,
): FoundRegion | undefined {
  const reader = new Reader(bus, hooks);
  const leaders = new Set([start]);
  const kept = new Set<number>();
  let size = 0;
  for (const address of leaders) {
    if (size >= MOST_INSTRUCTIONS) break;
    const block = reader.blockAt(address, (at) => leaders.has(at));
    if (block.instructions.length === 0) continue;
    kept.add(address);
    size += block.instructions.length;
    const { target, next } = exitsOf(block);
    for (const exit of [next, target]) if (exit !== undefined && isWarm(exit)) leaders.add(exit);
  }
  if (!kept.has(start)) return undefined;
  // Again, since a branch that was found later may lead into the middle of a block.
  const blocks = [...kept]
    .sort((left, right) => left - right)
    .map((address) => reader.blockAt(address, (at) => kept.has(at)));
  const entries = new Set([start]);
  for (const block of blocks) {
    const { target = Infinity, next = Infinity, isCall } = exitsOf(block);
    if (kept.has(target) && (isCall || target <= block.address)) entries.add(target);
    if (kept.has(next) && isCall) entries.add(next);
  }
  return { blocks, entries: [...entries], grains: reader.grains };
}
