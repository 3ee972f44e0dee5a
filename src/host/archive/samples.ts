import {
  f32,
  isFloat32,
  present,
  presentNumber,
  type Scalar,
  type ScalarLayout,
  toRaw,
} from '../../core/layout/index.js';
import type { UnixTime } from '../../core/utc.js';
import type { Database } from './database.js';
import type { Span } from './entries.js';

const CHUNK_SAMPLES = 1024;
const MOST_PIECES = 16;
const CHUNKS_TO_A_PAGE = 64;

/** The simulator's truth lies beside the parameters, under names that none of them can have. */
export const TRUTH_PREFIX = 'truth:';

/** Enough of a parameter's type to show its stored numbers without the mission at hand. */
export interface Format {
  readonly labels?: Readonly<Record<number, string | boolean>>;
  readonly isFloat32?: boolean;
  readonly unit?: string;
}

export function formatOf(type: ScalarLayout): Format {
  if (type.kind === 'boolean') return { labels: { 0: false, 1: true } };
  if (type.kind !== 'enumeration') return { isFloat32: isFloat32(type), unit: type.unit };
  return { labels: Object.fromEntries([...type.labels].map(([label, code]) => [code, label])) };
}

/** The number that is stored: a measure as it is, NaN included, and a label as its code. */
export function sampleOf(type: ScalarLayout, value: Scalar): number {
  return typeof value === 'number' ? value : toRaw(type, value);
}

export function showSample(format: Format, raw: number): Scalar {
  if (format.isFloat32 === true) return present(f32, raw) as Scalar;
  return format.labels?.[raw] ?? presentNumber(raw);
}

/**
 * A sample on the axis of `present`, where labels are given as their codes. One that has no place
 * there, such as a label that has been dropped since, is given as text.
 */
export function plotSample(format: Format, raw: number, present: Format): number | string {
  const shown = showSample(format, raw);
  if (format.unit !== undefined && format.unit !== present.unit)
    return Number.isNaN(raw) ? String(shown) : `${shown} ${format.unit}`;
  if (typeof shown === 'number') return present.labels?.[raw] === undefined ? shown : String(shown);
  const [code] = Object.entries(present.labels ?? {}).find(([, label]) => label === shown) ?? [];
  return code === undefined ? String(shown) : Number(code);
}

/**
 * The chunk of one series that is still filling. Each save stores only what is new, as a piece, and
 * pieces are merged now and then: so saving often costs little, and a plot reads few rows.
 */
export class OpenChunk {
  /** Time and value in turn. */
  private pairs: number[] = [];
  private savedLength = 0;
  private pieceIds: number[] = [];
  private seriesId = 0;
  private uncommitted: number[] = [];

  constructor(
    private readonly database: Database,
    readonly name: string,
    readonly format: Format,
  ) {}

  /** Begins empty, in the series of this name and format. Older formats keep their own samples. */
  begin(): void {
    const key = [this.name, JSON.stringify(this.format)];
    [this.pairs, this.pieceIds, this.savedLength, this.uncommitted] = [[], [], 0, []];
    this.seriesId =
      this.database.number('SELECT id FROM series WHERE name = ? AND format = ?', key) ??
      this.database.write('INSERT INTO series VALUES (NULL, ?, ?)', key);
  }

  /** Begins with what was not committed, and leaves alone the pieces that were. */
  beginAgain(): void {
    const { uncommitted } = this;
    this.begin();
    for (let index = 0; index < uncommitted.length; index += 2)
      this.add(uncommitted[index] ?? NaN, uncommitted[index + 1] ?? NaN);
  }

  noteCommit(): void {
    this.uncommitted.length = 0;
  }

  add(at: UnixTime, value: number): void {
    this.uncommitted.push(at, value);
    if (this.pairs.push(at, value) === 2 * CHUNK_SAMPLES) this.save();
  }

  save(): void {
    const { database, pairs } = this;
    if (this.savedLength === pairs.length) return;
    const isFull = pairs.length === 2 * CHUNK_SAMPLES;
    if (isFull || this.pieceIds.length === MOST_PIECES) {
      for (const id of this.pieceIds) database.write('DELETE FROM chunks WHERE id = ?', [id]);
      [this.pieceIds, this.savedLength] = [[], 0];
    }
    const piece = new Float64Array(pairs.slice(this.savedLength));
    let [first, last] = [Infinity, -Infinity];
    for (let index = 0; index < piece.length; index += 2) {
      first = Math.min(first, piece[index] ?? first);
      last = Math.max(last, piece[index] ?? last);
    }
    const id = database.write('INSERT INTO chunks VALUES (NULL, ?, ?, ?, ?)', [
      this.seriesId,
      first,
      last,
      Buffer.from(piece.buffer),
    ]);
    if (isFull) this.pairs = [];
    else this.pieceIds.push(id);
    this.savedLength = this.pairs.length;
  }
}

interface Series {
  readonly name: string;
  readonly format: Format;
}

/** Numbers over time, by name. They lie in chunks, since a row for each is slow to write and to plot. */
export class Samples {
  private readonly open: OpenChunk[] = [];

  constructor(private readonly database: Database) {}

  /** Each name, with the format in which it is being written, or else its newest. */
  get series(): ReadonlyMap<string, Series> {
    const stored = this.database
      .all<{ name: string; format: string }>('SELECT name, format FROM series ORDER BY id')
      .map(({ name, format }) => ({ name, format: JSON.parse(format) as Format }));
    return new Map([...stored, ...this.open].map((series) => [series.name, series]));
  }

  /** Where samples of `name` are added. A series may have several, for streams of different ages. */
  writer(name: string, format: Format): OpenChunk {
    const chunk = this.declare(name, format);
    chunk.begin();
    return chunk;
  }

  /** A writer that writes nothing to the file yet, and may be used after the next `begin`. */
  declare(name: string, format: Format): OpenChunk {
    const chunk = new OpenChunk(this.database, name, format);
    this.open.push(chunk);
    return chunk;
  }

  /** At the start, and after a failed write has taken back what was not committed. */
  begin(): void {
    for (const chunk of this.open) chunk.begin();
  }

  save(): void {
    for (const chunk of this.open) chunk.save();
  }

  noteCommit(): void {
    for (const chunk of this.open) chunk.noteCommit();
  }

  /** In a database that stands in for the file. A merged chunk there would repeat the file's pieces. */
  beginInMemory(): void {
    this.database.write('DELETE FROM chunks');
    for (const chunk of this.open) chunk.beginAgain();
  }

  /** Visits each saved sample in the span, in no particular order, with the format that it had. */
  visit(
    name: string,
    { from, to }: Span,
    visitor: (at: UnixTime, value: number, format: Format) => void,
  ): void {
    const { database } = this;
    type Row = { id: number; format: string };
    for (const series of database.all<Row>('SELECT id, format FROM series WHERE name = ?', [
      name,
    ])) {
      const format = JSON.parse(series.format) as Format;
      const rows = database.all<{ samples: ArrayBuffer }>(
        'SELECT samples FROM chunks WHERE series = ? AND last >= ? AND first <= ?',
        [series.id, from, to],
      );
      for (const { samples } of rows) {
        const pairs = new Float64Array(samples);
        for (let index = 0; index < pairs.length; index += 2) {
          const at = pairs[index] ?? NaN;
          if (at >= from && at <= to) visitor(at, pairs[index + 1] ?? NaN, format);
        }
      }
    }
  }

  /** Cuts a span into consecutive ones, each with few enough samples to hold in memory. */
  *pages({ from, to }: Span): Generator<Span> {
    const cuts = this.database.all<{ first: number }>(
      `SELECT DISTINCT first FROM (SELECT first, row_number() OVER (ORDER BY first) AS place
       FROM chunks WHERE first > ? AND first <= ?) WHERE place % ${CHUNKS_TO_A_PAGE} = 0 ORDER BY first`,
      [from, to],
    );
    let start = from;
    for (const { first } of cuts) {
      yield { from: start, to: first - 1 };
      start = first;
    }
    yield { from: start, to };
  }
}
