import { NO_BYTES } from '../../core/bytes.js';
import { messageOf } from '../../core/errors.js';
import { RecentMap } from '../../core/recent-map.js';
import { printable } from '../../core/text.js';
import { type Microseconds, ms, seconds } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import { formatUtc, type UnixTime } from '../../core/utc.js';
import { presentValues } from '../../ground/commands.js';
import { happeningOf } from '../../ground/happenings.js';
import type { Operations } from '../../ground/operations.js';
import type { Packet } from '../../ground/protocol.js';
import { MonitorWatch } from '../../ground/pus/monitor-watch.js';
import type { CommandRecord } from '../../ground/tracker.js';
import type { Parameter } from '../../protocol/dictionary.js';
import { followHappenings } from '../../verify/happenings.js';
import { isSimulated } from '../../spacecraft/outside.js';
import { ifRoom } from '../system-errors.js';
import type { Archive, NewPacket } from './archive.js';
import type { CommandEntry, EventEntry } from './entries.js';
import { formatOf, type OpenChunk, sampleOf, TRUTH_PREFIX } from './samples.js';

const COMMIT_MS = 500;
/** How often an archive that has failed is tried again. */
const RETRY_MS = 2000;
const TRUTH_PERIOD = seconds(1);
const PAUSE_BETWEEN_RUNS = ms(1);
const MOST_PACKETS_AT_HAND = 4096;
const MOST_COMMANDS_AT_HAND = 1024;
const AWAITING_ROOM = 'the disk is full, so the archive is held in memory until there is room';

export const heldInMemory = (problem: string): string =>
  `${problem}; the flight goes on, and its archive is held in memory until there is room`;

export interface RecorderOptions {
  /** Hears of each gap in the archive, and when it begins to drop the oldest. */
  readonly report?: (news: string) => void;
  /** Why the archive is not the one that was asked for. */
  readonly handicap?: string;
  /** For a real satellite: the present, beyond which nothing is filed. */
  readonly wallClock?: () => UnixTime;
}

/**
 * Writes a flight into an archive. Its time is the ground's date, whatever the
 * clocks on board show. A simulated satellite's is moved on where it would otherwise run into what
 * an earlier run left.
 */
export class Recorder {
  readonly events = new Topic<EventEntry>();
  /** A record when it is made, and again at each change. */
  readonly commands = new Topic<CommandRecord>();
  /** Why the archive takes no more, once a write has failed. The flight goes on, and it is tried again. */
  readonly failures = new Topic<string>();
  failure: string | undefined;
  readonly monitors: MonitorWatch;
  /** How far the archive's time is ahead of the ground's date. */
  readonly shift: Microseconds;
  /** How far each node's clock was ahead of the archive's time, when it was last heard. */
  readonly clockLeads = new Map<string, Microseconds>();
  /** As decoded on arrival, by id, since a structure that a command made may be gone later. */
  readonly recentPackets = new RecentMap<number, Packet>(MOST_PACKETS_AT_HAND);
  readonly recentCommands = new RecentMap<number, CommandRecord>(MOST_COMMANDS_AT_HAND);
  private readonly commandIds = new WeakMap<CommandRecord, number>();
  private readonly changedCommands = new Set<CommandRecord>();
  private readonly writers = new Map<Parameter, Record<'down' | 'replayed', OpenChunk>>();
  private readonly timer = setInterval(() => this.commit(), COMMIT_MS).unref();
  private isClosed = false;
  /** All up to this time is on disk. */
  private committedAt: UnixTime;
  private failedAtMs = -Infinity;
  /** Where the file ends, once the disk has filled during the run. */
  private heldSince: UnixTime | undefined;

  constructor(
    readonly operations: Operations,
    readonly archive: Archive,
    private readonly options: RecorderOptions = {},
  ) {
    const { ground } = operations;
    const earliest = archive.end + PAUSE_BETWEEN_RUNS;
    this.shift = isSimulated(operations)
      ? Math.max(0, earliest - operations.start - operations.now)
      : 0;
    this.committedAt = this.now;
    for (const [name, { parameter }] of ground.readings) {
      const writer = (): OpenChunk => archive.samples.declare(name, formatOf(parameter.type));
      this.writers.set(parameter, { down: writer(), replayed: writer() });
    }
    archive.stored.recall(ground);
    this.followTruth();
    this.guarded(() => archive.begin());
    archive.pruner.began.subscribe((news) => this.warn(news));
    archive.filled.subscribe((problem) => {
      [this.heldSince, this.failedAtMs] = [this.committedAt, performance.now()];
      options.report?.(heldInMemory(problem));
    });
    followHappenings(operations, ({ kind, text }, source) =>
      this.addEvent({ kind, text, ...source }),
    );
    ground.packets.subscribe((packet) => this.guarded(() => this.addLive(packet)));
    ground.replayed.subscribe((packet) => this.guarded(() => this.addReplayed(packet)));
    ground.damage.subscribe(({ reason, bytes = NO_BYTES }) =>
      this.addUnread({ way: 'damaged', node: '', name: reason, bytes }),
    );
    ground.tracker.updates.subscribe((record) => this.noteCommand(record));
    this.monitors = new MonitorWatch(ground);
    this.monitors.cleared.subscribe((node) =>
      this.addEvent({ kind: 'recovery', node, text: 'all monitors are clear' }),
    );
  }

  /** What the console should warn of. */
  get trouble(): string | undefined {
    return this.failure ?? (this.archive.isAwaitingRoom ? AWAITING_ROOM : this.options.handicap);
  }

  get now(): UnixTime {
    return this.timeOf(this.operations.now);
  }

  /** The archive's time for a time into the run. */
  timeOf(elapsed: Microseconds): UnixTime {
    const time = this.operations.start + this.shift + elapsed;
    // A computer's clock may be set back, and a timeline cannot follow it.
    return Math.min(time, this.options.wallClock?.() ?? time);
  }

  entryOf(record: CommandRecord): CommandEntry {
    const { command, origin, status } = record;
    const { node, name, label } = command.type;
    return {
      id: this.commandIds.get(record) ?? 0,
      at: this.timeOf(record.at),
      ...{ node, name, label, args: command.args, text: command.text, origin, status },
      steps: record.steps.map((step) => ({ ...step, at: this.timeOf(step.at) })),
      replies: record.replies.map((reply) => ({ name: reply.name, values: presentValues(reply) })),
    };
  }

  /** Brings the archive up to this moment. */
  commit(): void {
    const isRetryDue = (): boolean => performance.now() - this.failedAtMs > RETRY_MS;
    if (isRetryDue()) this.resume();
    this.guarded(() => {
      for (const record of this.changedCommands) this.archive.putCommand(this.entryOf(record));
      this.archive.commit();
      this.changedCommands.clear();
      this.committedAt = this.now;
    });
    if (isRetryDue()) this.moveToDisk();
  }

  close(): void {
    if (this.isClosed) return;
    clearInterval(this.timer);
    this.resume();
    this.commit();
    const problem = this.moveToDisk();
    const { heldSince } = this;
    const loss =
      heldSince === undefined ? "this run's archive is not kept" : this.gapSince(heldSince);
    if (problem !== undefined) this.options.report?.(`${problem}; ${loss}`);
    // What is committed is safe in the log, even if there is no room to fold that in.
    if (this.failure === undefined)
      ifRoom(
        () => this.archive.checkpoint(),
        () => undefined,
      );
    else this.options.report?.(this.gapSince(this.committedAt));
    this.isClosed = true;
    this.archive.close();
  }

  private gapSince(start: UnixTime): string {
    return `the archive lacks the time from ${formatUtc(start)} to ${formatUtc(this.now)}`;
  }

  private guarded(write: () => void): void {
    if (this.isClosed || this.failure !== undefined) return;
    const problem = this.attempt(write);
    if (problem === undefined) return;
    this.failure = `the archive takes no more: ${problem}`;
    // Their ids may be given out again.
    this.recentPackets.clear();
    this.failures.publish(this.failure);
    this.options.report?.(`${this.failure}; the flight goes on, and it is tried again`);
  }

  /** Returns what went wrong, if anything did. */
  private attempt(write: () => void): string | undefined {
    try {
      write();
      return undefined;
    } catch (error) {
      this.failedAtMs = performance.now();
      this.archive.rollBack();
      return messageOf(error);
    }
  }

  /** Goes on after a failure, if the gap can be put on record. */
  private resume(): void {
    if (this.isClosed || this.failure === undefined) return;
    const { archive } = this;
    const text = this.gapSince(this.committedAt);
    const problem = this.attempt(() => {
      // Folding the log in takes room, and so proves that there is some.
      archive.checkpoint();
      archive.begin();
      archive.addEvent({ at: this.now, kind: 'log', node: '', severity: 'warning', text });
      archive.commit();
    });
    if (problem !== undefined) return;
    this.failure = undefined;
    this.options.report?.(`${text}, and now goes on`);
  }

  /** Returns why an archive that awaits room still has none. */
  private moveToDisk(): string | undefined {
    if (this.isClosed || !this.archive.isAwaitingRoom) return undefined;
    const problem = this.attempt(() => this.archive.moveToDisk());
    if (problem === undefined)
      this.options.report?.(
        'there is room now, and the archive that was held in memory is on disk',
      );
    return problem;
  }

  private warn(text: string): void {
    this.addEvent({ kind: 'log', severity: 'warning', text });
    this.options.report?.(text);
  }

  private followTruth(): void {
    if (!isSimulated(this.operations)) return;
    const { world, spacecraft } = this.operations;
    const measured = [...world.truth]
      .filter(([, truth]) => truth.measuredBy !== undefined)
      .map(([name, truth]) => ({
        truth,
        writer: this.archive.samples.declare(TRUTH_PREFIX + name, {}),
      }));
    let lastMode: string | undefined;
    const sample = (): void => {
      for (const { truth, writer } of measured) writer.add(this.now, Number(truth.read()));
      const mode = spacecraft.mode();
      if (mode !== lastMode) this.addEvent({ kind: 'mode', text: `the mode is ${mode}` });
      lastMode = mode;
    };
    world.timeline.every(TRUTH_PERIOD, () => this.guarded(sample));
  }

  private addLive(packet: Packet): void {
    if (packet.time !== undefined) this.clockLeads.set(packet.node, packet.time - this.now);
    this.addPacket(packet, 'down', this.now);
  }

  private addReplayed(packet: Packet): void {
    const { node, time, bytes } = packet;
    if (this.archive.hasPacket({ node, onBoardTime: time ?? null, bytes })) return;
    const madeAt =
      time === undefined ? Infinity : time + (this.archive.clockOffset(node, time) ?? this.shift);
    const at = Math.max(0, Math.min(this.now, madeAt));
    this.addPacket(packet, 'replayed', at);
    const event = happeningOf(this.operations, packet);
    if (event) this.addEvent({ ...event, at });
  }

  private addPacket(packet: Packet, way: 'down' | 'replayed', at: UnixTime): void {
    const { node, name, bytes, time = null, meaning } = packet;
    this.archive.layouts.note(packet.layout);
    this.recentPackets.set(
      this.archive.addPacket({ at, onBoardTime: time, way, node, name, bytes }),
      packet,
    );
    for (const { parameter, value } of meaning.samples ?? []) {
      this.writers.get(parameter)?.[way].add(at, sampleOf(parameter.type, value));
    }
    if (meaning.log)
      this.addEvent({ at, kind: 'log', node, severity: meaning.log.level, text: meaning.log.text });
  }

  private addUnread(packet: Omit<NewPacket, 'at' | 'onBoardTime'>): void {
    this.guarded(() => this.archive.addPacket({ ...packet, at: this.now, onBoardTime: null }));
  }

  private addEvent(event: Pick<EventEntry, 'kind' | 'text'> & Partial<EventEntry>): void {
    const entry = {
      at: this.now,
      node: '',
      severity: '' as const,
      ...event,
      text: printable(event.text),
    };
    this.guarded(() => this.events.publish({ ...entry, id: this.archive.addEvent(entry) }));
  }

  private noteCommand(record: CommandRecord): void {
    if (this.isClosed) return;
    if (!this.commandIds.has(record)) {
      const id = this.archive.newCommandId();
      this.commandIds.set(record, id);
      this.recentCommands.set(id, record);
      const { type, packet: bytes } = record.command;
      if (record.origin === 'ground') {
        this.addUnread({ way: 'up', node: type.node, name: type.name, bytes });
        const { protocol } = this.operations.ground;
        this.guarded(() => {
          this.archive.layouts.note(type.args);
          this.archive.stored.note(protocol, record.command);
        });
      }
    }
    // So many commands wait out a failure, and are archived after it.
    if (this.failure === undefined || this.changedCommands.size < MOST_COMMANDS_AT_HAND)
      this.changedCommands.add(record);
    this.commands.publish(record);
  }
}
