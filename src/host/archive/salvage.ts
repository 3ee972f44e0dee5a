import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../core/errors.js';
import { LossError } from '../kept-file.js';
import { explaining } from '../system-errors.js';
import { findArchive } from './archive.js';
import { type Cells, Database } from './database.js';
import { FILE_NAME } from './opening.js';

const TABLES = ['owner', 'series', 'layouts', 'stored', 'events', 'commands', 'packets', 'chunks'];
const ROWS_TO_A_PAGE = 500;
/** Damage is stepped over by ever longer strides, since nothing tells where it ends. */
const STRIDE_GROWTH = 1.05;
const HIGHEST_ID = 2 ** 40;

type Row = { readonly id: number } & Cells;

export interface Salvage {
  /** How many rows were copied. */
  readonly rows: Readonly<Record<string, number>>;
  /** The tables that could not be read to their end. */
  readonly damaged: readonly string[];
}

/** Every row that can be reached, and `undefined` wherever some cannot. */
function* rowsOf(source: Database, table: string): Generator<Row | undefined> {
  const read = (side: '>' | '<', id: number, limit: number): Row[] | undefined => {
    const sql = `SELECT * FROM ${table} WHERE id ${side} ? ORDER BY id ${side === '>' ? 'ASC' : 'DESC'} LIMIT ?`;
    try {
      const rows = source.all<Row>(sql, [id, limit]);
      // A page that is partly zeros gives rows out of order.
      return rows.every((row) => (side === '>' ? row.id > id : row.id < id)) ? rows : undefined;
    } catch (error) {
      if (error instanceof LossError) return undefined;
      throw error;
    }
  };
  for (let last = 0, stride = 0; last + stride < HIGHEST_ID;) {
    const from = last + Math.floor(stride);
    const rows = (stride === 0 ? read('>', from, ROWS_TO_A_PAGE) : undefined) ?? read('>', from, 1);
    if (!rows) {
      yield undefined;
      stride = stride * STRIDE_GROWTH + 1;
      continue;
    }
    // A stride may have passed over rows that are sound.
    for (let back = from + 1; stride > 0;) {
      const [row] = read('<', back, 1) ?? [];
      if (!row || row.id <= last) break;
      yield row;
      back = row.id;
    }
    if (rows.length === 0) return;
    yield* rows;
    [last, stride] = [Math.max(...rows.map(({ id }) => id)), 0];
  }
}

/** SQLite reads a lost end of a row as zeros, which must not pass for samples or text. */
function isWhole(row: Row): boolean {
  const { samples, first, last } = row;
  const isSound = ([column, value]: [string, Row[string]]): boolean =>
    value === null
      ? column === 'onBoardTime'
      : !(typeof value === 'string' && value.includes('\0'));
  if (!Object.entries(row).every(isSound)) return false;
  if (!(samples instanceof ArrayBuffer)) return true;
  return (
    samples.byteLength % 16 === 0 &&
    new Float64Array(samples).every(
      (at, index) => index % 2 === 1 || (at >= Number(first) && at <= Number(last)),
    )
  );
}

/** Copies all that can be read of one folder's archive into another's, and leaves the first as it is. */
export function salvageArchive(folder: string, newFolder: string): Salvage {
  const [path, newPath] = [findArchive(folder), join(newFolder, FILE_NAME)];
  if (existsSync(newPath))
    throw new InputError(`${newFolder}: it has an archive already; name a new folder`);
  let source: Database | undefined;
  let tables: string[];
  try {
    source = Database.forSalvage(path);
    tables = source.all<{ name: string }>('SELECT name FROM sqlite_schema').map(({ name }) => name);
  } catch (error) {
    source?.close();
    if (!(error instanceof LossError)) throw error;
    throw new InputError(`${path}: its start is lost, without which Flatsat can read none of it`);
  }
  explaining(newFolder, () => mkdirSync(newFolder, { recursive: true }));
  const copy = Database.forWriting(newPath);
  const rows: Record<string, number> = {};
  const damaged = new Set<string>();
  try {
    for (const table of TABLES.filter((name) => tables.includes(name))) {
      let count = 0;
      for (const row of rowsOf(source, table)) {
        if (!row || !isWhole(row)) {
          damaged.add(table);
          continue;
        }
        copy.insert(table, row);
        if (++count % ROWS_TO_A_PAGE === 0) copy.commit();
      }
      rows[table] = count;
    }
    // Samples whose name is lost would pass for those of the next series to be made.
    copy.write('DELETE FROM chunks WHERE series NOT IN (SELECT id FROM series)');
    copy.commit();
    copy.checkpoint();
  } finally {
    source.close();
    copy.close();
  }
  return { rows, damaged: [...damaged] };
}
