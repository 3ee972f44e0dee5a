import { parse } from 'csv-parse/browser/esm/sync';
import { InputError, lookUp, messageOf, quote } from '../../core/errors.js';

export const MOST_ROWS = 5000;
export const TOO_MANY_ROWS = `a sheet may have at most ${MOST_ROWS} rows`;
/** Stands for a formula that no spreadsheet has worked out yet. */
export const NOT_COMPUTED = '#NOT COMPUTED!';

/** Cells by row, from row 1. */
export interface Grid {
  readonly cells: readonly (readonly string[])[];
  /** The worksheet's name, in a workbook. */
  readonly page?: string;
  readonly isHidden?: boolean;
  /** The mark that can only stand for decimals here, if the separator tells. */
  readonly decimalMark?: string;
  /** Why it is not whole. Told only if it holds the table. */
  readonly problem?: string;
}

/**
 * A file that holds a table, in each way that it could be read: a grid for every worksheet, or for
 * every separator. Those that have the wanted header are used.
 */
export interface Sheet {
  readonly source: string;
  readonly grids: readonly Grid[];
  /** True for one of a mission's own, to which its parts add their rows. */
  readonly isBuiltIn?: boolean;
  /** Why some way of reading it failed. Told only if no other way finds the table. */
  readonly problem?: string;
}

/** Each with the decimal mark of the spreadsheets that write it. */
const SEPARATORS = [[',', '.'], [';', ','], ['\t'], ['|']] as const;

function explain(error: unknown): string {
  const { code, records } = error as { code?: string; records?: number };
  return code === 'CSV_QUOTE_NOT_CLOSED'
    ? `row ${(records ?? 0) + 1}: a quotation mark is never closed`
    : messageOf(error);
}

/** Ends the reading at the first row too many. Empty ones, as spreadsheets add them, do not count. */
function withinLimit(cells: string[], { records }: { records: number }): string[] | null {
  if (records <= MOST_ROWS) return cells;
  if (/[^\s,;|]/.test(cells.join(''))) throw new InputError(TOO_MANY_ROWS);
  return null;
}

export function csvSheet(text: string, source: string): Sheet {
  const grids: Grid[] = [];
  let problem: string | undefined;
  for (const [delimiter, decimalMark] of SEPARATORS) {
    if (!text.includes(delimiter)) continue;
    try {
      const cells = parse(text, {
        delimiter,
        bom: true,
        record_delimiter: ['\r\n', '\n', '\r'],
        relax_column_count: true,
        relax_quotes: true,
        ltrim: true,
        on_record: withinLimit,
      });
      grids.push({ cells, decimalMark });
    } catch (error) {
      problem ??= explain(error);
    }
  }
  return { source, grids, problem };
}

/** A file's name, with the worksheets that were read of it. */
export const withPages = (source: string, pages: readonly string[] = []): string =>
  pages.length > 0 ? `${source} (${pages.map(quote).join(', ')})` : source;

/** One of a mission's own sheets; the first, if no name is given. */
export function builtInText(
  sheets: Readonly<Record<string, string>>,
  name?: string,
): { name: string; text: string } {
  const all = new Map(Object.entries(sheets).map(([key, text]) => [key, { name: key, text }]));
  const [first] = all.values();
  if (name !== undefined) return lookUp('sheet', name, all);
  if (!first) throw new InputError('the mission has no such sheet');
  return first;
}

/** The rows that a mission's parts add to `sheet`, if it is one of its own. */
export const partSheet = ({ isBuiltIn }: Sheet, text: string | undefined): Sheet | undefined =>
  isBuiltIn === true && text !== undefined ? csvSheet(text, 'the rows of its parts') : undefined;

export function builtInSheet(sheets: Readonly<Record<string, string>>, name?: string): Sheet {
  const found = builtInText(sheets, name);
  return { ...csvSheet(found.text, found.name), isBuiltIn: true };
}
