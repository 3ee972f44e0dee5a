import type { Database } from './database.js';
import type { Span } from './entries.js';

/** From the oldest entry to the newest; nothing while it is empty. */
export function spanOf(database: Database): Span | undefined {
  const ends = (end: 'min' | 'max', column: string): number[] =>
    [
      ...['packets', 'events', 'commands'].map((table) => `SELECT ${end}(at) FROM ${table}`),
      `SELECT ${end}(${column}) FROM chunks`,
    ].flatMap((sql) => database.number(sql) ?? []);
  const starts = ends('min', 'first');
  return starts.length === 0
    ? undefined
    : { from: Math.min(...starts), to: Math.max(...ends('max', 'last')) };
}
