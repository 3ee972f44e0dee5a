import { Mutex } from '../../../core/mutex.js';
import { BoundedQueue } from '../../../core/queue.js';
import { recordOf } from '../../../core/records.js';
import type { Outcome, Refusal } from '../../../core/refusal.js';
import type { Sequence } from '../../../core/sequence.js';
import { type Microseconds, ms, seconds } from '../../../core/time.js';
import { Topic } from '../../../core/topic.js';
import type { UnixTime } from '../../../core/utc.js';
import type { Task } from '../../../flight/kernel/scheduler.js';
import { FileStore } from '../../../flight/storage/file-store.js';
import { isErased } from '../../../flight/storage/frames.js';
import { type Damage, Journal, journalBytesFor } from '../../../flight/storage/journal.js';
import { blockCountOf, type Memory, partitions } from '../../../hal/memory.js';
import type { PowerSwitch } from '../../../hal/ports.js';
import { type UpsatStatus, statusCodeOf } from '../../dialect/ids.js';
import { DEADLINE } from '../../flight/exchange.js';
import { LOG_NAMES, type LogName, LOGS, MOST_LOG_ENTRIES, STORE } from '../storage-service.js';
import type { DataNode } from './node.js';
import { Ring } from './ring.js';

/** A delete takes the room of an entry, so a log's journal is made for a tenth more than it shows. */
const JOURNAL_ENTRIES = 1.1 * MOST_LOG_ENTRIES;
const [FILE_BLOCKS, SCHEDULE_BLOCKS] = [16, 12];
const MOST_WAITING = 64;
/** How long the card or the camera is off in a power cycle. */
export const CYCLE_TIME = ms(60);

/** A silent card is cycled no more often. */
const CYCLE_GAP = seconds(20);

export type Failure = UpsatStatus | Refusal | undefined;

/** A mechanism's refusal, in the words of the FAT library whose codes UPSat reports. */
const FAT_STATUS: Partial<Record<UpsatStatus | Refusal, UpsatStatus>> = {
  'device-failed': 'disk',
  'unknown-id': 'no-file',
  duplicate: 'exists',
};

/** The OBC's card: its power, and the stores on it. Its task is `logs`. */
export class Card {
  /** What was read from it may no longer hold. */
  readonly remounted = new Topic();
  /** The schedule keeps its own journal here, which a remount leaves alone. */
  readonly scheduleMemory: Memory;
  files: FileStore;
  rings: Readonly<Record<LogName, Ring>>;
  private readonly parts: Readonly<Record<LogName | 'files', Memory>>;
  private readonly turns = new Mutex();
  private readonly waiting = new BoundedQueue<{ name: LogName; bytes: Uint8Array; time: UnixTime }>(
    MOST_WAITING,
  );
  private readonly writer: Task;
  private readonly reported = new Set<string>();
  private isOn = false;
  private cycledAt: Microseconds = -Infinity;

  constructor(
    private readonly node: DataNode,
    private readonly memory: Memory,
    private readonly power: PowerSwitch,
  ) {
    const { schedule, ...parts } = partitions(memory, {
      files: FILE_BLOCKS * memory.blockBytes,
      schedule: SCHEDULE_BLOCKS * memory.blockBytes,
      ...recordOf(LOG_NAMES, (name) =>
        journalBytesFor(memory, JOURNAL_ENTRIES, LOGS[name].entryBytes),
      ),
    });
    [this.parts, this.scheduleMemory] = [parts, schedule];
    [this.files, this.rings] = [this.openFiles(), this.openRings()];
    this.writer = node.onDemand({ name: 'logs', deadline: DEADLINE }, () => this.writeWaiting());
    this.setPower(true);
  }

  /** Why it cannot be used now. */
  get problem(): UpsatStatus | undefined {
    if (!this.isOn) return 'card-off';
    return this.memory.isPresent() ? undefined : 'not-ready';
  }

  /** Adds to a log, soon. While the card is off or silent, the newest 64 entries wait for it. */
  log(name: LogName, bytes: Uint8Array): void {
    if (this.waiting.size === MOST_WAITING) this.node.parameters.entriesLost.increment();
    this.waiting.pushOver({ name, bytes, time: this.node.board.realTimeClock.now() });
    this.writer.runAt();
  }

  /** Runs a change in its turn, so that none meets a remount, or a loss of power by command. */
  *change(store: number, work: () => Sequence<Failure>): Sequence<Failure> {
    if (this.needsCycle) yield* this.turns.hold(this.rearm(store));
    const failure = yield* this.inTurn(() => this.problem ?? work());
    const status = failure === undefined ? undefined : (FAT_STATUS[failure] ?? failure);
    if (status === 'disk' || status === 'not-ready') this.report(store, status);
    return status;
  }

  switch(isOn: boolean): Sequence<Failure> {
    return this.inTurn(() => {
      const wasOn = this.isOn;
      this.setPower(isOn);
      if (isOn && !wasOn) this.remount();
      return isOn ? this.problem : undefined;
    });
  }

  /** Within `change`. Forgets all that is known of the card, bad blocks included. */
  remount(): void {
    [this.files, this.rings] = [this.openFiles(), this.openRings()];
    this.reported.clear();
    this.remounted.publish();
    this.writer.runAt();
  }

  /** Within `change`. Unlike a delete, it leaves no data on the card. */
  *erase(names: readonly (LogName | 'files')[]): Sequence<Outcome> {
    let failure: Outcome;
    for (const name of names) {
      const part = this.parts[name];
      for (let block = 0; block < blockCountOf(part); block++) {
        const isBlank = isErased(part.read(block * part.blockBytes, 2 * part.unitBytes));
        if (!isBlank) failure = (yield* part.erase(block)) ?? failure;
      }
    }
    this.remount();
    return failure;
  }

  /** Each kind of trouble is an event once, since the event is itself written to the card. */
  report(store: number, status: UpsatStatus): void {
    const { cardError, cardErrorStore } = this.node.parameters;
    cardError.set(statusCodeOf(status));
    cardErrorStore.set(store);
    if (this.reported.has(status)) return;
    this.reported.add(status);
    this.node.raise('cardError', { status: statusCodeOf(status), store });
  }

  /** For a journal on the card. */
  damageIn(store: number): { onDamage: (damage: Damage) => void } {
    return { onDamage: (damage) => this.report(store, damage === 'mended' ? 'crc' : 'disk') };
  }

  private inTurn(work: () => Failure | Sequence<Failure>): Sequence<Failure> {
    function* carryOut(): Sequence<Failure> {
      const begun = work();
      return typeof begun === 'object' ? yield* begun : begun;
    }
    return this.turns.hold(carryOut());
  }

  private get needsCycle(): boolean {
    const isSilent = this.problem === 'not-ready';
    return this.power.isTripped() || (isSilent && this.node.now() >= this.cycledAt + CYCLE_GAP);
  }

  /** Ends a latch-up or a hang. The logs bring work twice a minute, so none lasts longer than that. */
  private *rearm(store: number): Sequence {
    if (!this.needsCycle) return;
    this.cycledAt = this.node.now();
    this.power.set(false);
    yield CYCLE_TIME;
    this.power.set(this.isOn);
    if (this.problem !== undefined) return;
    this.remount();
    this.report(store, 'not-ready');
  }

  private setPower(isOn: boolean): void {
    this.isOn = isOn;
    this.power.set(isOn);
    this.node.parameters.isCardOn.set(Number(isOn));
  }

  private openFiles(): FileStore {
    return new FileStore(this.parts.files, this.damageIn(1));
  }

  private openRings(): Record<LogName, Ring> {
    return recordOf(LOG_NAMES, (name) => {
      const options = { whenFull: 'overwrite', ...this.damageIn(STORE[name]) } as const;
      return new Ring(new Journal(this.parts[name], options));
    });
  }

  /** One entry a run, so that a long queue never comes near the deadline. */
  private *writeWaiting(): Sequence {
    const next = this.waiting.peek();
    if (!next) return;
    const { name, bytes, time } = next;
    const failure = yield* this.change(STORE[name], () =>
      this.rings[name].journal.append(bytes, time),
    );
    if (failure !== undefined && this.problem !== undefined) return;
    if (failure === undefined) this.node.board.dataProbe?.stored(bytes);
    else this.node.parameters.entriesLost.increment();
    if (this.waiting.peek() === next) this.waiting.shift();
    if (this.waiting.size > 0) this.writer.runAt();
  }
}
