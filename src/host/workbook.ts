import { type CellObject, read, utils, type WorkBook, type WorkSheet } from '@e965/xlsx';
import { unzipSync, zipSync } from 'fflate';
import { InputError } from '../core/errors.js';
import {
  type Grid,
  MOST_ROWS,
  NOT_COMPUTED,
  type Sheet,
  TOO_MANY_ROWS,
} from '../ground/sheets/sheet.js';

const LARGEST_UNPACKED_BYTES = 32 * 2 ** 20;
const MOST_COLUMNS = 256;
/** Enough past the limit to see that a table goes on. */
const FIRST_ROWS = MOST_ROWS + 100;

/** The workbook's XML alone, packed again, so that no size in it can be false. */
function withinLimits(bytes: Uint8Array): Uint8Array {
  let total = 0;
  const files = unzipSync(bytes, {
    filter({ name, originalSize }) {
      const isWanted = /\.(xml|rels)$/.test(name);
      total += isWanted ? originalSize : 0;
      if (total > LARGEST_UNPACKED_BYTES)
        throw new InputError(`it unpacks to over ${LARGEST_UNPACKED_BYTES / 2 ** 20} MiB`);
      return isWanted;
    },
  });
  return zipSync(files, { level: 0 });
}

/** An error is given as a spreadsheet shows it, which is also how it stands in a CSV file. */
function cellText({ t: type, v: value, f: formula, w: shown }: CellObject): string {
  if (type === 'z' || value === undefined) return formula === undefined ? '' : NOT_COMPUTED;
  if (type === 'e') return shown ?? '#ERROR!';
  if (value instanceof Date) return value.toISOString();
  // Fifteen digits are what a spreadsheet shows; the rest is noise from its formulas.
  return String(typeof value === 'number' ? Number(value.toPrecision(15)) : value);
}

function gridOf(worksheet: WorkSheet): Pick<Grid, 'cells' | 'problem'> {
  const cells: string[][] = [];
  let problem: string | undefined;
  const put = (row: number, column: number, text: string): void => {
    while (cells.length <= row) cells.push([]);
    const line = cells[row] ?? [];
    while (line.length < column) line.push('');
    line[column] = text;
  };
  for (const [address, cell] of Object.entries(worksheet)) {
    const text = address.startsWith('!') ? '' : cellText(cell as CellObject);
    if (text.trim() === '') continue;
    const { r: row, c: column } = utils.decode_cell(address);
    if (row >= MOST_ROWS) problem ??= `cell ${address}: ${TOO_MANY_ROWS}`;
    else if (column >= MOST_COLUMNS)
      problem ??= `cell ${address}: a sheet may have at most ${MOST_COLUMNS} columns`;
    else put(row, column, text);
  }
  // A merged cell holds for all its rows. Across columns it is a title, and stands once.
  for (const { s: start, e: end } of worksheet['!merges'] ?? []) {
    const text = cells[start.r]?.[start.c] ?? '';
    for (let row = start.r + 1; text !== '' && row <= end.r && row < cells.length; row++)
      put(row, start.c, text);
  }
  // As in its CSV, each row is as long as the longest, so cells beside the table are no mistake.
  const width = Math.max(0, ...cells.map(({ length }) => length));
  for (const line of cells) while (line.length < width) line.push('');
  return { cells, problem };
}

function gridsOf(bytes: Uint8Array): Grid[] {
  const parse = (options: { sheetRows?: number; sheets?: string }): WorkBook =>
    read(bytes, { sheetStubs: true, cellDates: true, cellHTML: false, ...options });
  const { SheetNames: pages, Sheets: starts, Workbook: book } = parse({ sheetRows: FIRST_ROWS });
  if (!book?.Sheets) throw new Error('It has no worksheets');
  return pages.map((page, index) => {
    // Only a worksheet whose start is within the limits is worth reading to its end.
    const start = gridOf(starts[page] ?? {});
    const whole = start.problem === undefined ? parse({ sheets: page }).Sheets[page] : undefined;
    return {
      ...(whole ? gridOf(whole) : start),
      page,
      isHidden: Boolean(book.Sheets?.[index]?.Hidden),
    };
  });
}

export function readWorkbook(bytes: Uint8Array, source: string): Sheet {
  try {
    return { source, grids: gridsOf(withinLimits(bytes)) };
  } catch (error) {
    const cause =
      error instanceof InputError
        ? error.message
        : 'it is damaged, or no XLSX workbook; save it as XLSX or CSV';
    throw new InputError(`${source}: ${cause}`);
  }
}
