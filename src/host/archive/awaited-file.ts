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

/**
 * The file of an archive that had no room when its run began. The archive starts in memory where
 * the file ends, so that its rows can move there with their ids.
 */
export class AwaitedFile {
  /** The newest time in the file. */
  readonly end: UnixTime | undefined;
  private readonly idsAtStart: string;
  private unlock: (() => void) | undefined;
  private file: Database | undefined;

  constructor(
    private readonly memory: Database,
    private readonly folder: string,
    private readonly owner: Owner | undefined,
  ) {
    this.unlock = ifRoom(
      () => lockArchive(folder),
      () => undefined,
    );
    const path = join(folder, FILE_NAME);
    let earlier: Database | undefined;
    try {
      earlier = keptBytes(path) === undefined ? undefined : Database.forReading(path);
      if (earlier) this.goOnFrom(earlier);
      this.end = earlier && spanOf(earlier)?.to;
      this.idsAtStart = idsOf(memory);
    } catch (error) {
      this.close();
      throw error;
    } finally {
      earlier?.close();
    }
  }

  /** Writes all that is in memory, and goes on in the file. If that fails, nothing has changed. */
  moveIn(): void {
    const { memory, folder } = this;
    this.unlock ??= lockArchive(folder);
    const file = (this.file ??= openForRun(folder, this.owner));
    // With no room for the lock, another run may have come between.
    if (idsOf(file) !== this.idsAtStart)
      throw new InputError(`${folder}: another run has written to its archive meanwhile`);
    try {
      file.write('DELETE FROM stored');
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
    memory.become(file);
    this.file = undefined;
  }

  close(): void {
    this.file?.close();
    this.unlock?.();
  }

  private goOnFrom(earlier: Database): void {
    const { memory, folder, owner } = this;
    if (owner) checkOwner(earlier, folder, owner);
    for (const table of COUNTED_TABLES)
      memory.insert('sqlite_sequence', { name: table, seq: earlier.lastId(table) });
    copyRows(earlier, memory, 'series');
    if (earlier.number(`SELECT count(*) FROM sqlite_schema WHERE name = 'stored'`) === 1)
      copyRows(earlier, memory, 'stored');
    const newest = `SELECT * FROM packets WHERE way = 'replayed' ORDER BY id DESC LIMIT ${RECALLED_PACKETS}`;
    for (const row of earlier.all<Cells>(newest)) memory.insert('packets', row);
    memory.commit();
  }
}
