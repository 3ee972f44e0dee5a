import { equalBytes } from '../../core/bytes.js';
import { type Codec, decode, encode } from '../../core/layout/index.js';
import { Mutex } from '../../core/mutex.js';
import type { Outcome } from '../../core/refusal.js';
import type { Sequence } from '../../core/sequence.js';
import type { Memory } from '../../hal/memory.js';
import { isErased } from './frames.js';
import type { JournalOptions } from './journal.js';
import { seal, unseal } from './seal.js';

const COPIES = [0, 1, 2] as const;

export interface VotedStateOptions<Value> extends Pick<JournalOptions, 'onDamage'> {
  /** Of one size, whatever the value. */
  readonly layout: Codec<Value>;
  /** Stands until a value is set, and whenever all three copies are lost. */
  readonly initial: Value;
}

/** TMR: a small value in three blocks of FRAM, one copy in each, voted bit by bit at every read. */
export class VotedState<Value> {
  private readonly initial: Uint8Array;
  private readonly writers = new Mutex();

  constructor(
    private readonly memory: Memory,
    private readonly options: VotedStateOptions<Value>,
  ) {
    if (!memory.canOverwrite) throw new RangeError('TMR needs a memory that overwrites');
    this.initial = seal(encode(options.layout, options.initial));
  }

  get(): Value {
    const content = unseal(this.vote() ?? this.initial);
    const decoded = content && decode(this.options.layout, content);
    return decoded?.ok ? decoded.value : this.options.initial;
  }

  /** Atomic. */
  set(value: Value): Sequence<Outcome> {
    return this.writers.hold(this.replace(seal(encode(this.options.layout, value))));
  }

  /** Rewrites and reports any copy that is outvoted. Call it often, so that upsets cannot add up. */
  scrub(): Sequence<Outcome> {
    return this.writers.hold(this.repair());
  }

  private read(copy: number): Uint8Array {
    return this.memory.read(copy * this.memory.blockBytes, this.initial.length);
  }

  private readCopies(): [Uint8Array, Uint8Array, Uint8Array] {
    return [this.read(0), this.read(1), this.read(2)];
  }

  /** A cut can leave one copy new, one torn and one old. Their vote is a mix, so one alone decides. */
  private vote([first, second, third] = this.readCopies()): Uint8Array | undefined {
    if (equalBytes(first, second) && equalBytes(first, third)) return unseal(first) && first;
    const majority = first.map((a, at) => {
      const [b = 0, c = 0] = [second[at], third[at]];
      return (a & b) | (a & c) | (b & c);
    });
    return [majority, first, second, third].find((each) => unseal(each) !== undefined);
  }

  private *repair(): Sequence<Outcome> {
    if (!this.memory.isPresent()) return 'device-failed';
    const copies = this.readCopies();
    const voted = this.vote(copies);
    if (copies.every((copy) => (voted ? equalBytes(copy, voted) : isErased(copy))))
      return undefined;
    this.options.onDamage?.(voted || copies.filter(isErased).length === 2 ? 'mended' : 'lost');
    return yield* this.writeCopies(voted ?? this.initial);
  }

  /** Repairs first, or a second cut could spoil the only copy that the first has left sound. */
  private *replace(sealed: Uint8Array): Sequence<Outcome> {
    return (yield* this.repair()) ?? (yield* this.writeCopies(sealed));
  }

  private *writeCopies(sealed: Uint8Array): Sequence<Outcome> {
    const { memory } = this;
    for (const copy of COPIES) {
      if (!equalBytes(this.read(copy), sealed))
        yield* memory.program(copy * memory.blockBytes, sealed);
    }
    return equalBytes(this.vote() ?? this.initial, sealed) ? undefined : 'device-failed';
  }
}
