import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import Libsql from 'libsql';
import { InputError } from '../../core/errors.js';
import { LossError } from '../kept-file.js';
import { explained, isDiskFull } from '../system-errors.js';
import { APPLICATION_ID, createFile, SCHEMA, upgradeFrom, VERSION } from './schema.js';

const BUSY_TIMEOUT_MS = 2000;

const DAMAGE = /^SQLITE_(CORRUPT|NOTADB)/;
const NO_WRITING = /^SQLITE_(CANTOPEN|READONLY)/;

/** All that libsql can bind. Anything else, even a boolean, aborts the process. */
export type Bound = number | string | Buffer | null;

/** A whole row, as it is read. */
export type Cells = Readonly<Record<string, number | string | ArrayBuffer | null>>;

type Write = readonly [sql: string, values: Bound[]];

const codeOf = (error: unknown): string => (error as { code?: string }).code ?? '';
const sizeOf = (path: string): number => statSync(path, { throwIfNoEntry: false })?.size ?? 0;
/** True while a writer has the file, and after one was killed. */
const hasLog = (path: string): boolean => sizeOf(`${path}-wal`) > 0;

/** One connection to an archive's file. Writes gather in a transaction until `commit`. */
export class Database {
  private connection: Libsql.Database;
  private readonly statements = new Map<string, Libsql.Statement<[Bound[]]>>();
  private isInTransaction = false;
  private uncommitted: Write[] | undefined;

  private constructor(
    private path: string,
    address: string,
    setUp: (database: Database) => void,
  ) {
    this.connection = this.explaining(() => new Libsql(address));
    try {
      this.execute(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`);
      setUp(this);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Makes the file if there is none. `check` may refuse it before anything in it is changed. */
  static forWriting(path: string, check?: (database: Database) => void): Database {
    if (sizeOf(path) === 0) createFile(path);
    const wasLeftOpen = hasLog(path);
    return new Database(path, path, (database) => {
      database.checkFormat();
      // SQLite sees a cut by the length in the file's header, but a log overrides that.
      if (
        wasLeftOpen &&
        database.all<Record<string, string>>('PRAGMA quick_check(1)')[0]?.quick_check !== 'ok'
      )
        throw database.damaged('some of its pages are lost');
      check?.(database);
      // With a write-ahead log a kill loses only what was not committed, and readers need not wait.
      database.execute(
        'PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = 16000000',
      );
      database.execute(upgradeFrom(database.version));
    });
  }

  static forReading(path: string): Database {
    try {
      return new Database(path, path, (database) => {
        database.execute('PRAGMA query_only = ON');
        database.checkFormat();
      });
    } catch (error) {
      if (!isDiskFull(error) && !NO_WRITING.test(codeOf((error as Error).cause ?? {}))) throw error;
      return Database.untouched(path, (database) => database.checkFormat());
    }
  }

  /** Reads what it can of a file that is cut short, which SQLite otherwise refuses whole. */
  static forSalvage(path: string): Database {
    return Database.untouched(path, (database) => {
      database.execute('PRAGMA writable_schema = ON');
      database.checkVersion();
    });
  }

  static inMemory(): Database {
    return new Database('the archive in memory', ':memory:', (database) => {
      database.execute(SCHEMA);
      database.execute(upgradeFrom(database.version));
    });
  }

  /** An ordinary reader makes files beside the archive. This makes none, and takes no locks. */
  private static untouched(path: string, setUp: (database: Database) => void): Database {
    const noLocks = process.platform === 'win32' ? 'win32-none' : 'unix-none';
    const options = hasLog(path) ? `mode=ro&vfs=${noLocks}` : 'immutable=1';
    return new Database(path, `${pathToFileURL(path).href}?${options}`, (database) => {
      // In this mode the log's index is kept in memory.
      database.execute('PRAGMA locking_mode = EXCLUSIVE');
      setUp(database);
    });
  }

  get version(): number {
    return this.number('PRAGMA user_version') ?? 0;
  }

  get usedBytes(): number {
    const pages = this.number('PRAGMA page_count') ?? 0;
    const free = this.number('PRAGMA freelist_count') ?? 0;
    return (pages - free) * (this.number('PRAGMA page_size') ?? 0);
  }

  all<Row>(sql: string, values: Bound[] = []): Row[] {
    return this.explaining(() => this.prepared(sql).all(values) as Row[]);
  }

  /** The first column of the first row. */
  number(sql: string, values: Bound[] = []): number | undefined {
    return (
      Object.values(this.all<Record<string, number | null>>(sql, values)[0] ?? {})[0] ?? undefined
    );
  }

  /** The highest id that a table has ever given out. */
  lastId(table: string): number {
    return this.number('SELECT seq FROM sqlite_sequence WHERE name = ?', [table]) ?? 0;
  }

  /** Returns the id of the row that was inserted, if one was. */
  write(sql: string, values: Bound[] = []): number {
    if (!this.isInTransaction) this.execute('BEGIN');
    this.isInTransaction = true;
    this.uncommitted?.push([sql, values]);
    return this.explaining(() => Number(this.prepared(sql).run(values).lastInsertRowid));
  }

  /** Leaves a row that is there already as it is. */
  insert(table: string, row: Cells): void {
    const values = Object.values(row).map((value): Bound =>
      value instanceof ArrayBuffer ? Buffer.from(value) : value,
    );
    this.write(`INSERT OR IGNORE INTO ${table} VALUES (${values.map(() => '?').join()})`, values);
  }

  commit(): void {
    if (this.isInTransaction) this.execute('COMMIT');
    this.isInTransaction = false;
    this.uncommitted?.splice(0);
  }

  /** From now on only `commit` needs room on the disk, and `rollBack` returns what it gives up. */
  deferWrites(): void {
    this.execute('PRAGMA cache_spill = OFF; PRAGMA temp_store = MEMORY');
    this.uncommitted = [];
  }

  /** Gives up what was not committed. After some failures SQLite has done so already. */
  rollBack(): Write[] {
    this.isInTransaction = false;
    if (this.connection.inTransaction) this.execute('ROLLBACK');
    return this.uncommitted?.splice(0) ?? [];
  }

  /** Folds the log into the file, so that the file alone can be copied. */
  checkpoint(): void {
    this.all('PRAGMA wal_checkpoint(TRUNCATE)');
  }

  /** So that all who hold this one go on in the other. Neither is in a transaction, or defers after it. */
  swapWith(other: Database): void {
    [this.connection, other.connection] = [other.connection, this.connection];
    [this.path, other.path] = [other.path, this.path];
    for (const each of [this, other]) {
      each.statements.clear();
      each.uncommitted = undefined;
      each.execute('PRAGMA cache_spill = ON');
    }
  }

  close(): void {
    this.statements.clear();
    this.connection.close();
  }

  private checkVersion(): void {
    if (this.number('PRAGMA application_id') !== APPLICATION_ID)
      throw new InputError(`${this.path}: it is not a Flatsat archive, or all of it is lost`);
    if (this.version > VERSION)
      throw new InputError(`${this.path}: a newer Flatsat wrote it; upgrade to open it`);
  }

  private checkFormat(): void {
    this.checkVersion();
    // SQLite fills a last page that is cut with zeros, and says nothing.
    const oddBytes = sizeOf(this.path) % (this.number('PRAGMA page_size') ?? 1);
    if (oddBytes > 0 && !hasLog(this.path)) throw this.damaged('it is cut short');
  }

  private damaged(how: string): LossError {
    return new LossError(
      `${this.path}: it is damaged (${how}); to save what is left, run "flatsat export archive --state ${dirname(this.path)} --out NEW-FOLDER"`,
    );
  }

  private execute(sql: string): void {
    this.explaining(() => this.connection.exec(sql));
  }

  private explaining<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      // A statement that has failed is left half run.
      this.statements.clear();
      throw DAMAGE.test(codeOf(error))
        ? this.damaged((error as Error).message)
        : explained(this.path, error);
    }
  }

  private prepared(sql: string): Libsql.Statement<[Bound[]]> {
    const statement = this.statements.get(sql) ?? this.connection.prepare<[Bound[]]>(sql);
    this.statements.set(sql, statement);
    return statement;
  }
}
