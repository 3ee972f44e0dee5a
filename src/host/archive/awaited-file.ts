import { join } from 'node:path';
import { InputError } from '../../core/errors.js';
import type { UnixTime } from '../../core/utc.js';
import { keptBytes } from '../kept-file.js';
import { ifRoom } from '../system-errors.js';
import { type Cells, Database } from './database.js';
import { FILE_NAME, lockArchive, openForRun } from './opening.js';
import { checkOwner, type Owner } from './owner.js';
import { spanOf } from './span.js';

/** Their ids are never given out twice, and others hold on to them. */
const COUNTED_TABLES = ['packets', 'events', 'commands', 'chunks'];
const ROWS_TO_A_PAGE = 500;
/** More than a satellite sends again for want of a receipt. */
const RECALLED_PACKETS = 256;

const idsOf = (database: Database): string =>
  [
    ...COUNTED_TABLES.map((table) => database.lastId(table)),
    database.number('SELECT max(id) FROM series') ?? 0,
  ].join();

function copyRows(source: Database, target: Database, table: string): void {
  const sql = `SELECT * FROM ${table} WHERE id > ? ORDER BY id LIMIT ${ROWS_TO_A_PAGE}`;
  for (let last: Cells[string] | undefined = 0; typeof last === 'number';) {
    const rows: Cells[] = source.all(sql, [last]);
    for (const row of rows) target.insert(table, table === 'layouts' ? { ...row, id: null } : row);
    last = rows.at(-1)?.id;
  }
}

function goOnFrom(earlier: Database, memory: Database): void {
  for (const table of COUNTED_TABLES)
    memory.insert('sqlite_sequence', { name: table, seq: earlier.lastId(table) });
  copyRows(earlier, memory, 'series');
  if (earlier.number(`SELECT count(*) FROM sqlite_schema WHERE name = 'stored'`) === 1)
    copyRows(earlier, memory, 'stored');
  const newest = `SELECT * FROM packets WHERE way = 'replayed' ORDER BY id DESC LIMIT ${RECALLED_PACKETS}`;
  for (const row of earlier.all<Cells>(newest)) memory.insert('packets', row);
  memory.commit();
}

/**
 * The file of an archive that has no room. The archive goes on in memory where the file ends, so
 * that its rows can move there with their ids.
 */
export class AwaitedFile {
  /** The newest time in a file that had no room when the run began. */
  end: UnixTime | undefined;
  /** Once it could be opened for writing. */
  file: Database | undefined;
  private idsAtStart = '';
  private unlock: (() => void) | undefined;

  private constructor(
    private readonly memory: Database,
    private readonly folder: string,
    private readonly owner?: Owner,
  ) {}

  /** For a run that cannot open its file. `memory` is empty. */
  static atStart(memory: Database, folder: string, owner: Owner | undefined): AwaitedFile {
    const awaited = new AwaitedFile(memory, folder, owner);
    awaited.unlock = ifRoom(
      () => lockArchive(folder),
      () => undefined,
    );
    const path = join(folder, FILE_NAME);
    let earlier: Database | undefined;
    try {
      earlier = keptBytes(path) === undefined ? undefined : Database.forReading(path);
      if (earlier && owner) checkOwner(earlier, folder, owner);
      if (earlier) goOnFrom(earlier, memory);
      awaited.end = earlier && spanOf(earlier)?.to;
      awaited.idsAtStart = idsOf(memory);
      return awaited;
    } catch (error) {
      awaited.close();
      throw error;
    } finally {
      earlier?.close();
    }
  }

  /** For a run that has its file open and locked. From now on `database` is in memory. */
  static inFlight(database: Database, folder: string): AwaitedFile {
    const awaited = new AwaitedFile(database, folder);
    const other = Database.inMemory();
    goOnFrom(database, other);
    awaited.idsAtStart = idsOf(other);
    database.swapWith(other);
    awaited.file = other;
    return awaited;
  }

  /** Writes all that is in memory, and goes on in the file. If that fails, nothing has changed. */
  moveIn(): void {
    const { memory, folder } = this;
    if (!this.file) this.unlock ??= lockArchive(folder);
    const file = (this.file ??= openForRun(folder, this.owner));
    // With no room for the lock, another run may have come between.
    if (idsOf(file) !== this.idsAtStart)
      throw new InputError(`${folder}: another run has written to its archive meanwhile`);
    try {
      file.write('DELETE FROM stored');
      // Some were pending when the disk filled.
      for (const { id } of memory.all<{ id: number }>('SELECT id FROM commands'))
        file.write('DELETE FROM commands WHERE id = ?', [id]);
      for (const table of ['owner', 'series', 'layouts', 'stored', ...COUNTED_TABLES])
        copyRows(memory, file, table);
      file.commit();
    } catch (error) {
      file.rollBack();
      // The log of the attempt must not keep what little room there is.
      ifRoom(
        () => file.checkpoint(),
        () => undefined,
      );
      throw error;
    }
    memory.swapWith(file);
    file.close();
    this.file = undefined;
  }

  close(): void {
    this.file?.close();
    this.unlock?.();
    [this.file, this.unlock] = [undefined, undefined];
  }
}
