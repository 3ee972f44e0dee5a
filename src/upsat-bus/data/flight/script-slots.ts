import { bytes, f64, record } from '../../../core/layout/index.js';
import type { Sequence } from '../../../core/sequence.js';
import { Topic } from '../../../core/topic.js';
import type { UnixTime } from '../../../core/utc.js';
import { StoredValue } from '../../../flight/storage/stored-value.js';
import { decodeScript, type Script, ScriptError } from '../script.js';
import { SCRIPT_SLOTS } from '../storage-service.js';
import type { Card, Failure } from './card.js';

export interface StoredScript {
  readonly slot: number;
  readonly writtenAt: UnixTime;
  readonly file: Uint8Array;
  readonly script: Script;
}

const layout = record({ writtenAt: f64, file: bytes('rest') });
const pathOf = (slot: number): string => `/script${slot}`;
const STATUS_OF_FLAW = { length: 'data-length', checksum: 'crc', content: 'data' } as const;

/** The seven scripts: on the card, and in RAM so that they run while the card is off. */
export class ScriptSlots {
  readonly changed = new Topic();
  private loaded: readonly StoredScript[] | undefined;

  constructor(private readonly card: Card) {
    card.remounted.subscribe(() => this.forget());
  }

  /** The sound ones, by slot. Nothing while the card has not answered yet. */
  get all(): readonly StoredScript[] | undefined {
    if (this.card.problem === undefined)
      this.loaded ??= SCRIPT_SLOTS.flatMap((slot) => this.load(slot) ?? []);
    return this.loaded;
  }

  get(slot: number): StoredScript | undefined {
    return this.all?.find((each) => each.slot === slot);
  }

  /** Within `card.change`. Only a sound script is stored, and only in an empty slot. */
  *put(slot: number, file: Uint8Array, writtenAt: UnixTime): Sequence<Failure> {
    if (this.card.files.stat(pathOf(slot)) !== 'unknown-id') return 'exists';
    const script = decodeScript(file);
    if (script instanceof ScriptError) return STATUS_OF_FLAW[script.kind];
    const failure = yield* this.valueIn(slot).save({ writtenAt, file });
    this.forget();
    return failure;
  }

  /** Within `card.change`. */
  *remove(slot: number): Sequence<Failure> {
    const failure = yield* this.card.files.remove(pathOf(slot));
    this.forget();
    return failure;
  }

  private forget(): void {
    if (this.card.problem === undefined) this.loaded = undefined;
    this.changed.publish();
  }

  private valueIn(slot: number): StoredValue<Pick<StoredScript, 'writtenAt' | 'file'>> {
    return new StoredValue(this.card.files, { path: pathOf(slot), version: 1, layout });
  }

  private load(slot: number): StoredScript | undefined {
    const stored = this.valueIn(slot).load();
    if (typeof stored === 'string') return undefined;
    const script = decodeScript(stored.file);
    return script instanceof ScriptError ? undefined : { slot, ...stored, script };
  }
}
