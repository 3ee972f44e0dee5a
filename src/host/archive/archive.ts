import { join } from 'node:path';
import { InputError, messageOf } from '../../core/errors.js';
import { type Microseconds, seconds } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import type { UnixTime } from '../../core/utc.js';
import { keptBytes } from '../kept-file.js';
import { isDiskFull } from '../system-errors.js';
import { AwaitedFile } from './awaited-file.js';
import { type Bound, Database } from './database.js';
import {
  ALL_TIME,
  type CommandEntry,
  type EventEntry,
  type PacketEntry,
  type Span,
} from './entries.js';
import { Layouts } from './layouts.js';
import { FILE_NAME, lockArchive, openForRun } from './opening.js';
import { type Owner, recordOwner } from './owner.js';
import { type Limit, Pruner } from './pruner.js';
import { type Format, plotSample, Samples } from './samples.js';
import { spanOf } from './span.js';
import { StoredCommands } from './stored-commands.js';
import { Thinner } from './thinning.js';

const TEMPORARY_LIMIT_BYTES = 512 * 2 ** 20;
const IN_MEMORY: Limit = { bytes: 64 * 2 ** 20, kind: 'memory' };
/** A packet that is older than this on arrival was stamped by a clock that is off. */
const LONGEST_DELAY = seconds(5);

export interface Query extends Partial<Span> {
  readonly limit: number;
  /** Newest first, unless `after` names the entry to go on from. */
  readonly after?: { readonly at: UnixTime; readonly id: number };
  /** Columns, with the values that each may have. */
  readonly among?: Readonly<
    Partial<Record<'id' | 'kind' | 'node' | 'severity' | 'way', readonly Bound[]>>
  >;
  /** A part of the text or name, in any case. */
  readonly search?: string;
}

export type NewPacket = Omit<PacketEntry, 'id' | 'hex'> & { readonly bytes: Uint8Array };

interface Writer {
  readonly folder?: string;
  /** Of where it is meant to be, though it may be in memory for now. */
  readonly limit?: Limit;
  readonly owner?: Owner;
  readonly unlock?: () => void;
}

export interface ArchiveOptions {
  /** An archive of any other is refused. */
  readonly owner?: Owner;
  /** Without it, an archive that is not temporary drops nothing. */
  readonly limitBytes?: number;
  readonly isTemporary?: boolean;
}

function limitOf({ limitBytes, isTemporary = false }: ArchiveOptions): Limit | undefined {
  if (isTemporary) return { bytes: limitBytes ?? TEMPORARY_LIMIT_BYTES, kind: 'temporary' };
  return limitBytes === undefined ? undefined : { bytes: limitBytes, kind: 'kept' };
}

/** The path of the archive in a folder, which must have one. */
export function findArchive(folder: string): string {
  const path = join(folder, FILE_NAME);
  if (keptBytes(path) !== undefined) return path;
  throw new InputError(`${folder}: there is no archive; "flatsat run --state" makes one`);
}

/** Packets, samples, events and commands in one SQLite file. */
export class Archive {
  readonly samples: Samples;
  readonly stored: StoredCommands;
  readonly layouts: Layouts;
  readonly pruner: Pruner;
  /** Why a commit found no room. From then on it is held in memory until `moveToDisk` succeeds. */
  readonly filled = new Topic<string>();
  private lastCommandId: number;
  private awaited: AwaitedFile | undefined;

  private constructor(
    private readonly database: Database,
    private readonly writer: Writer = {},
  ) {
    this.samples = new Samples(database);
    this.stored = new StoredCommands(database);
    this.layouts = new Layouts(database);
    this.pruner = new Pruner(database, writer.limit);
    this.lastCommandId = database.lastId('commands');
  }

  /** For one writer at a time. */
  static open(folder: string, options: ArchiveOptions = {}): Archive {
    const { owner } = options;
    const unlock = lockArchive(folder);
    let database: Database | undefined;
    try {
      database = openForRun(folder, owner);
      database.deferWrites();
      return new Archive(database, { folder, limit: limitOf(options), owner, unlock });
    } catch (error) {
      database?.close();
      unlock();
      throw error;
    }
  }

  /** For a temporary archive that has no room on disk. */
  static inMemory(): Archive {
    return new Archive(Database.inMemory(), { limit: IN_MEMORY });
  }

  /** For a kept one that has none: it is held in memory until `moveToDisk` succeeds. */
  static awaitingRoom(folder: string, options: ArchiveOptions = {}): Archive {
    const { owner } = options;
    const database = Database.inMemory();
    const file = AwaitedFile.atStart(database, folder, owner);
    const unlock = (): void => file.close();
    const archive = new Archive(database, { folder, limit: limitOf(options), owner, unlock });
    archive.waitFor(file);
    return archive;
  }

  /** For anyone else, at any time. */
  static read(folder: string): Archive {
    return new Archive(Database.forReading(findArchive(folder)));
  }

  /** Readies it for a run: at the start, and again after `rollBack`. */
  begin(): void {
    if (this.writer.owner) recordOwner(this.database, this.writer.owner);
    this.samples.begin();
    this.layouts.begin();
  }

  /** Gives up what was added since the last `commit`. */
  rollBack(): void {
    this.database.rollBack();
  }

  /** From the oldest entry to the newest; nothing while it is empty. */
  get span(): Span | undefined {
    return spanOf(this.database);
  }

  /** The newest time in it, or in the file that it is to join. */
  get end(): UnixTime {
    return Math.max(this.span?.to ?? -Infinity, this.awaited?.end ?? -Infinity);
  }

  get isAwaitingRoom(): boolean {
    return this.awaited !== undefined;
  }

  /** Call after `commit`. It throws while there is no room, and then stays in memory. */
  moveToDisk(): void {
    if (!this.awaited) return;
    this.awaited.moveIn();
    this.database.deferWrites();
    this.pruner.holdTo(this.writer.limit);
    this.awaited = undefined;
  }

  addPacket({ at, onBoardTime, way, node, name, bytes }: NewPacket): number {
    const values = [at, onBoardTime, way, node, name, Buffer.from(bytes)];
    return this.database.write('INSERT INTO packets VALUES (NULL, ?, ?, ?, ?, ?, ?)', values);
  }

  hasPacket({
    onBoardTime,
    node,
    bytes,
  }: Pick<NewPacket, 'onBoardTime' | 'node' | 'bytes'>): boolean {
    const sql = 'SELECT id FROM packets WHERE node = ? AND onBoardTime IS ? AND bytes = ? LIMIT 1';
    const values = [node, onBoardTime, Buffer.from(bytes)];
    return this.parts.some((part) => part.number(sql, values) !== undefined);
  }

  /** How far the archive's time was ahead of a node's clock, around when that showed `onBoardTime`. */
  clockOffset(node: string, onBoardTime: UnixTime): Microseconds | undefined {
    const nearest = (side: string, order: string): { at: number; onBoardTime: number }[] =>
      this.parts.flatMap((part) =>
        part.all(
          `SELECT at, onBoardTime FROM packets WHERE node = ? AND onBoardTime ${side} ?
         ORDER BY onBoardTime ${order} LIMIT 1`,
          [node, onBoardTime],
        ),
      );
    const [witness] = [...nearest('<=', 'DESC'), ...nearest('>', 'ASC')].sort(
      (left, right) =>
        Math.abs(left.onBoardTime - onBoardTime) - Math.abs(right.onBoardTime - onBoardTime),
    );
    const offset = witness && witness.at - witness.onBoardTime;
    return offset !== undefined && Math.abs(offset) < LONGEST_DELAY ? 0 : offset;
  }

  addEvent({ at, kind, node, severity, text }: Omit<EventEntry, 'id'>): number {
    this.pruner.spare(text);
    return this.database.write('INSERT INTO events VALUES (NULL, ?, ?, ?, ?, ?)', [
      at,
      kind,
      node,
      severity,
      text,
    ]);
  }

  /** Counted here, so that a command keeps its number through a time when nothing can be written. */
  newCommandId(): number {
    return ++this.lastCommandId;
  }

  /** Adds a command, or replaces what is known of it. */
  putCommand(entry: CommandEntry): void {
    const text = JSON.stringify(entry);
    if (entry.status !== 'pending') this.pruner.spare(text);
    const values = [entry.id, entry.at, entry.status, text];
    this.database.write('REPLACE INTO commands VALUES (?, ?, ?, ?)', values);
  }

  packets(query: Query): PacketEntry[] {
    return this.select(
      'packets',
      'id, at, onBoardTime, way, node, name, lower(hex(bytes)) AS hex',
      'name',
      query,
    );
  }

  events(query: Query): EventEntry[] {
    return this.select('events', '*', 'text', query);
  }

  commands(query: Query): CommandEntry[] {
    type Row = Pick<CommandEntry, 'id' | 'status'> & { entry: string };
    return this.select<Row>('commands', '*', `entry ->> 'text'`, query).map(
      ({ id, status, entry }) => ({
        ...(JSON.parse(entry) as CommandEntry),
        id,
        status,
      }),
    );
  }

  /** A series as it was at the last `commit`, thinned to five points in each bucket and format. */
  plot(
    { name, format: present }: { readonly name: string; readonly format: Format },
    span: Span,
    buckets: number,
  ): { count: number; points: (readonly [at: UnixTime, value: number | string])[] } {
    const thinners: { format: Format; thinner: Thinner }[] = [];
    let last: (typeof thinners)[number] | undefined;
    this.samples.visit(name, span, (at, value, format) => {
      if (last?.format !== format)
        thinners.push((last = { format, thinner: new Thinner(span, buckets) }));
      last.thinner.add(at, value);
    });
    const points = thinners.flatMap(({ format, thinner }) =>
      thinner.points.map(([at, raw]) => [at, plotSample(format, raw, present)] as const),
    );
    return {
      count: thinners.reduce((sum, { thinner }) => sum + thinner.count, 0),
      points: points.sort(([left], [right]) => left - right),
    };
  }

  /** Makes all that has been added safe against a kill, and makes room if it is over its limit. */
  commit(): void {
    this.samples.save();
    this.pruner.makeRoom();
    try {
      this.database.commit();
    } catch (error) {
      const { folder } = this.writer;
      if (folder === undefined || this.awaited || !isDiskFull(error)) throw error;
      this.goOnInMemory(folder);
      this.filled.publish(messageOf(error));
    }
    this.samples.noteCommit();
  }

  /** Leaves all that is committed in the one file. */
  checkpoint(): void {
    this.database.checkpoint();
  }

  close(): void {
    this.database.close();
    this.awaited?.close();
    this.writer.unlock?.();
  }

  /** Where its rows lie. */
  private get parts(): Database[] {
    return this.awaited?.file ? [this.database, this.awaited.file] : [this.database];
  }

  private waitFor(file: AwaitedFile): void {
    this.awaited = file;
    this.pruner.holdTo(IN_MEMORY);
  }

  /** With all that the file did not take, under the ids that it was given. */
  private goOnInMemory(folder: string): void {
    const { database } = this;
    const writes = database.rollBack();
    this.waitFor(AwaitedFile.inFlight(database, folder));
    for (const [sql, values] of writes) database.write(sql, values);
    this.samples.beginInMemory();
    this.commit();
  }

  private select<Row>(table: string, columns: string, searched: string, query: Query): Row[] {
    const { from = ALL_TIME.from, to = ALL_TIME.to, after, among = {}, search = '', limit } = query;
    const conditions: [sql: string, ...values: Bound[]][] = [
      ['at BETWEEN ? AND ?', Math.max(from, after?.at ?? from), to],
    ];
    if (after) conditions.push(['(at, id) > (?, ?)', after.at, after.id]);
    if (search !== '') conditions.push([`instr(lower(${searched}), lower(?))`, search]);
    for (const [column, values] of Object.entries(among)) {
      if (values.length > 0)
        conditions.push([`${column} IN (SELECT value FROM json_each(?))`, JSON.stringify(values)]);
    }
    const order = after ? 'at, id' : 'at DESC, id DESC';
    return this.database.all(
      `SELECT ${columns} FROM ${table} WHERE ${conditions.map(([sql]) => sql).join(' AND ')} ORDER BY ${order} LIMIT ?`,
      [...conditions.flatMap(([, ...values]) => values), limit],
    );
  }
}
