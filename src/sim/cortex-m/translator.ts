import type { Bus } from './bus.js';
import { type Compiled, compileRegion, compileStep } from './compile.js';
import type { Hooks } from './hooks.js';
import { sizeOf } from './isa/decode.js';
import { findRegion } from './regions.js';
import { IT_STATE, PC, wordOf } from './state.js';
import { Trap } from './trap.js';

const SLOTS = 1 << 16;
/** Code is stepped through until one of its addresses has been branched to this often. */
const HOT = 40;
/** Firmware that goes on making new code is stepped through instead. */
const MOST_REGIONS = 20_000;

interface Entry {
  readonly address: number;
  readonly run: Compiled;
  readonly number: number;
  readonly grains: ReadonlySet<number>;
  /** The bus's, when the MPU last let all of its region run. */
  epoch: number;
}

const slotOf = (address: number): number => (address >>> 1) & (SLOTS - 1);

/** Runs a core's code: one instruction at a time while it is cold, and by whole regions once it is hot. */
export class Translator {
  /** Each address that has been stepped. No block joins a region before that, so no function is missed. */
  readonly reached = new Set<number>();
  private readonly entries = new Map<number, Entry>();
  /** In front of `entries`, since a map is slow. */
  private readonly recent = new Array<Entry | undefined>(SLOTS).fill(undefined);
  private readonly heat = new Uint8Array(SLOTS);
  /** The last step compiled for each slot, with its address, encoding and IT state. None has a hook. */
  private readonly stepped = new Array<Compiled | undefined>(SLOTS).fill(undefined);
  private readonly steppedAs = new Int32Array(3 * SLOTS);
  private regionsMade = 0;
  /** Where the last step would have gone on, had it not branched. */
  private following = 0;

  constructor(
    private readonly cpu: object,
    private readonly r: Int32Array,
    private readonly bus: Bus,
    private readonly hooks: Hooks,
  ) {}

  forget(): void {
    for (const address of this.entries.keys()) this.recent[slotOf(address)] = undefined;
    this.entries.clear();
  }

  noteHooks(): void {
    this.forget();
    // An odd address matches none, so each is asked about its hooks again.
    this.steppedAs.fill(1);
    // A debugger's breakpoints come and go all the time.
    this.regionsMade = 0;
  }

  /** Runs a region or a step. True if too few cycles are left for the next block. */
  run(): boolean {
    const { r } = this;
    const address = wordOf(r, PC);
    let entry = this.recent[slotOf(address)];
    if (entry?.address !== address)
      entry = address === this.following ? undefined : this.warm(address);
    if (entry && r[IT_STATE] === 0 && (entry.epoch === this.bus.epoch || this.isAllowed(entry)))
      return entry.run(this.cpu, r, entry.number);
    this.step();
    return false;
  }

  step(): void {
    const { r, bus, steppedAs } = this;
    let address = wordOf(r, PC);
    const isNew = steppedAs[3 * slotOf(address)] !== address;
    if (isNew && this.hooks.has(address)) {
      this.hooks.call(address);
      // A debugger may have moved it.
      address = wordOf(r, PC);
    }
    if (address & 1) throw new Trap('INVSTATE');
    const first = bus.fetch(address);
    const sizeBytes = sizeOf(first);
    const word = sizeBytes === 4 ? (first << 16) | bus.fetch((address + 2) | 0) : first;
    const itState = wordOf(r, IT_STATE);
    const slot = slotOf(address);
    let compiled = this.stepped[slot];
    if (
      isNew ||
      !compiled ||
      steppedAs[3 * slot + 1] !== word ||
      steppedAs[3 * slot + 2] !== itState
    ) {
      compiled = this.stepped[slot] = compileStep(word, sizeBytes, itState);
      steppedAs[3 * slot] = this.hooks.has(address) ? 1 : address;
      steppedAs[3 * slot + 1] = word;
      steppedAs[3 * slot + 2] = itState;
      this.reached.add(address);
    }
    this.following = (address + sizeBytes) | 0;
    compiled(this.cpu, r, 0);
  }

  /** An exception returns to anywhere, which is no reason to begin a region there. */
  resumeAt(address: number): void {
    this.following = address;
  }

  private isAllowed(entry: Entry): boolean {
    if (!this.bus.mayExecute(entry.grains)) return false;
    entry.epoch = this.bus.epoch;
    return true;
  }

  private warm(address: number): Entry | undefined {
    const slot = slotOf(address);
    const heat = (this.heat[slot] ?? 0) + 1;
    this.heat[slot] = heat % HOT;
    if (heat < HOT || address & 1 || this.r[IT_STATE] !== 0) return undefined;
    if (this.hooks.has(address) || !this.reached.has(address)) return undefined;
    if (!this.entries.has(address) && this.regionsMade++ < MOST_REGIONS) this.translate(address);
    return (this.recent[slot] = this.entries.get(address));
  }

  private translate(start: number): void {
    const region = findRegion(this.bus, this.hooks, start, (address) => this.reached.has(address));
    if (!region) return;
    const run = compileRegion(region);
    region.entries.forEach((address, number) => {
      if (this.entries.has(address)) return;
      const entry = { address, run, number, grains: region.grains, epoch: -1 };
      this.entries.set(address, (this.recent[slotOf(address)] = entry));
    });
  }
}
