import { encode } from '../../../core/layout/index.js';
import { Mutex } from '../../../core/mutex.js';
import { BoundedQueue } from '../../../core/queue.js';
import type { Outcome } from '../../../core/refusal.js';
import { isSequence, type Sequence } from '../../../core/sequence.js';
import { Topic } from '../../../core/topic.js';
import type { UnixTime } from '../../../core/utc.js';
import { blockCountOf, type Memory, partitions } from '../../../hal/memory.js';
import { canBeMarked, isPlayedBack } from '../../../protocol/pus/playback-mark.js';
import type { Tailoring } from '../../../protocol/pus/tailoring.js';
import type { FlightNode } from '../../kernel/node.js';
import { PRIORITY, type Task } from '../../kernel/scheduler.js';
import type { Work } from '../../kernel/work.js';
import { Journal, type JournalOptions } from '../../storage/journal.js';
import { Ledger, ledgerBytesFor, type LedgerState } from '../../storage/ledger.js';
import {
  Catalogue,
  type CatalogueChange,
  type Change,
  change,
  type NewStore,
  type Space,
} from './catalogue.js';
import { PacketStore, type Window } from './packet-store.js';

/** Packets that wait while the memory erases. */
const WRITE_QUEUE = 512;
/** Enough for every store to have every rule. */
const CATALOGUE_BYTES = 14_000;
const CURSORS_BYTES = 100;

interface PacketStoresOptions extends Pick<JournalOptions, 'onDamage'> {
  /** It holds the definitions too. */
  readonly memory: Memory;
  readonly tailoring: Tailoring;
  readonly channelCount: number;
  /** The stores that there are until a command changes any. */
  readonly table: readonly NewStore[];
}

/** A node's packet stores, with their definitions and cursors, kept through resets. */
export class PacketStores implements LedgerState<Change> {
  /** There may be something new to play back. */
  readonly stirred = new Topic();
  private stores = new Map<string, PacketStore>();
  private catalogue: CatalogueChange = { kind: 'catalogue', lastLabel: 0, stores: [] };
  private readonly savedCursors = new Map<number, number>();
  private readonly waiting = new BoundedQueue<{
    store: PacketStore;
    packet: Uint8Array;
    time: UnixTime;
  }>(WRITE_QUEUE);
  private readonly writers = new Mutex();
  private readonly ledger: Ledger<Change>;
  private readonly pool: Memory;
  private readonly space: Space;
  private readonly writer: Task;

  constructor(
    private readonly node: FlightNode,
    private readonly options: PacketStoresOptions,
  ) {
    const { memory, channelCount, table, onDamage } = options;
    const ledgerBytes = ledgerBytesFor(memory, CATALOGUE_BYTES + CURSORS_BYTES);
    const { definitions, pool } = partitions(memory, {
      definitions: ledgerBytes,
      pool: memory.sizeBytes - ledgerBytes,
    });
    this.pool = pool;
    this.space = { blockBytes: pool.blockBytes, blockCount: blockCountOf(pool), channelCount };
    const first = new Catalogue(this.space, this.catalogue);
    for (const store of table) {
      const refusal = first.create(store);
      if (refusal) throw new RangeError(`The packet store ${store.name}: ${refusal}`);
    }
    this.apply(first.change);
    const journal = new Journal(definitions, { onDamage });
    this.ledger = new Ledger(node, { name: 'packet stores', journal, layout: change, state: this });
    const settings = { name: 'packet stores', priority: PRIORITY.reporting, deadline: Infinity };
    this.writer = node.onDemand(settings, () => this.flush());
  }

  get byName(): ReadonlyMap<string, PacketStore> {
    return this.stores;
  }

  /** Until the stored definitions have been read, the table's could write over another store. */
  get isReady(): boolean {
    return this.ledger.open() === undefined;
  }

  /** Whether packets have yet to be written. */
  get isWriting(): boolean {
    return this.waiting.size > 0;
  }

  /** Stores a packet, of this node or another, wherever it is wanted. */
  offer(packet: Uint8Array): void {
    if (!this.isReady) return;
    for (const store of this.stores.values()) {
      if (!store.definition.isStoring || !canBeMarked(packet)) continue;
      if (isPlayedBack(packet, this.options.tailoring) || !store.filter.passes(packet)) continue;
      if (!this.waiting.push({ store, packet, time: this.node.board.realTimeClock.now() }))
        this.note(store, 'busy');
      this.writer.runAt();
    }
  }

  /** Reads or changes the stores. It ends when the changes are durable. A refusal drops them. */
  edit(plan: (catalogue: Catalogue) => Work): Sequence<Outcome> {
    return this.ledger.exclusively(() => this.store(plan));
  }

  /** It fails if one is running, or if the window is past and holds nothing. */
  startRange(store: PacketStore, window: Window): Outcome {
    if (store.range) return 'wrong-state';
    const [first] = store.within(window);
    const isPast = window.to < this.node.board.realTimeClock.now();
    if (window.from > window.to || (isPast && !first)) return 'bad-data';
    store.range = {
      from: window.from,
      to: window.to,
      position: first?.position ?? store.journal.end,
    };
    this.stirred.publish();
    return undefined;
  }

  /** Within `edit`. */
  *moveCursor(store: PacketStore, position: number): Sequence<Outcome> {
    const { label } = store.definition;
    if (position === (this.savedCursors.get(label) ?? 0) && position === store.cursor)
      return undefined;
    return yield* this.ledger.commit([{ kind: 'cursor', label, position }]);
  }

  apply(each: Change): void {
    if (each.kind === 'cursor') this.savedCursors.set(each.label, each.position);
    else this.catalogue = each;
    const former = new Map(
      [...this.stores.values()].map((store) => [store.definition.label, store]),
    );
    this.stores = new Map();
    for (const definition of this.catalogue.stores) {
      const { label, name } = definition;
      const kept = former.get(label);
      const store = kept ?? new PacketStore(definition, this.pool, this.options);
      store.redefine(definition);
      if (!kept || (each.kind === 'cursor' && each.label === label))
        store.cursor = this.savedCursors.get(label) ?? 0;
      this.stores.set(name, store);
    }
  }

  nameOf(each: Change): string | number {
    return each.kind === 'cursor' ? each.label : each.kind;
  }

  restate(label: string | number): Change | undefined {
    if (typeof label === 'string') return this.catalogue;
    if (!this.catalogue.stores.some((store) => store.label === label))
      this.savedCursors.delete(label);
    const position = this.savedCursors.get(label);
    return position === undefined ? undefined : { kind: 'cursor', label, position };
  }

  private *store(plan: (catalogue: Catalogue) => Work): Sequence<Outcome> {
    const draft = new Catalogue(this.space, this.catalogue);
    const work = plan(draft);
    const refusal = (isSequence(work) ? yield* work : work) ?? undefined;
    if (refusal || !draft.hasChanged) return refusal;
    if (encode(change, draft.change).length > CATALOGUE_BYTES) return 'full';
    const failure = yield* this.ledger.commit([draft.change]);
    this.stirred.publish();
    // A store that has been switched off must have nothing on its way when its blocks are given up.
    yield* this.flush();
    return failure;
  }

  private flush(): Sequence {
    return this.writers.hold(this.write());
  }

  /** Only those that wait now, so that it ends however many more come. */
  private *write(): Sequence {
    for (const { store, packet, time } of this.waiting.toArray()) {
      const outcome = yield* store.journal.append(packet, time);
      this.waiting.shift();
      if (outcome === undefined) this.node.board.dataProbe?.stored(packet);
      if (outcome !== undefined || !this.isWriting) this.note(store, outcome);
      if (store.isRetrieving || !this.isWriting) this.stirred.publish();
    }
  }

  /** One line for each spell of trouble: the line is itself a packet, and may be stored. */
  private note(store: PacketStore, trouble: Outcome): void {
    const isNews = store.trouble === undefined;
    store.trouble = trouble;
    if (trouble && isNews)
      this.node.log('warning', `store ${store.name} is losing packets: ${trouble}`);
  }
}
