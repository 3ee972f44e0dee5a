import { closest, distance } from 'fastest-levenshtein';
import { foldName, InputError, quote, within } from '../../core/errors.js';
import { cleaned, type Header, type Heading, isErrorValue, Row, splitHeading } from './row.js';
import type { Grid, Sheet } from './sheet.js';

/** The row that has most of the columns, and how many it has. */
function likeliestHeader(grid: Grid, columns: readonly string[]): Header & { matches: number } {
  const wanted = columns.map(foldName);
  let best = { grid, index: 0, cells: [] as readonly string[], matches: 0 };
  for (const [index, cells] of grid.cells.entries()) {
    const names = new Set(cells.map((cell) => splitHeading(cell).name));
    const matches = wanted.filter((name) => names.has(name)).length;
    if (matches > best.matches) best = { grid, index, cells, matches };
    if (matches === wanted.length) break;
  }
  return best;
}

/**
 * That of each visible worksheet with half of the columns or more, so that a slip in one heading cannot
 * hide a whole tab. In a CSV file, that of the separator which fits best.
 */
function findHeaders(sheet: Sheet, columns: readonly string[]): Header[] {
  const all = sheet.grids.map((grid) => likeliestHeader(grid, columns));
  const visible = all.filter(({ grid, matches }) => grid.isHidden !== true && matches > 1);
  const tabs = visible.filter(
    ({ grid, matches }) => grid.page !== undefined && 2 * matches >= columns.length,
  );
  const [best] = visible.toSorted((left, right) => right.matches - left.matches);
  if (best) return tabs.length > 0 ? tabs : [best];
  const hidden = all.find(({ matches }) => matches === columns.length)?.grid.page;
  if (hidden !== undefined)
    throw new InputError(`only the hidden sheet ${quote(hidden)} has the table`);
  throw new InputError(
    sheet.problem ?? `no row is a header with the columns ${columns.join(', ')}`,
  );
}

/** Nothing for an optional column that is not there. */
function findHeading(header: Header, column: string, isOptional: boolean): Heading | undefined {
  const headings = header.cells.map(splitHeading);
  const names = headings.map(({ name }) => name);
  const name = foldName(column);
  const spelt = isOptional && !names.includes(name) ? `${name}s` : name;
  const index = names.indexOf(spelt);
  const place = `row ${header.index + 1}`;
  if (index !== names.lastIndexOf(spelt))
    throw new InputError(`${place}: there are two columns "${column}"`);
  if (index >= 0) return { index, unit: headings[index]?.unit };
  const nearest = closest(name, names);
  // A team's own column may well resemble an optional one, so only a slip of one letter counts.
  const slips = isOptional ? Math.min(1, name.length / 6) : name.length / 3;
  const isNear = distance(name, nearest) <= slips;
  if (isOptional && !isNear) return undefined;
  const hint = isNear
    ? `; is ${quote(cleaned(header.cells[names.indexOf(nearest)]))} meant to be it?`
    : '';
  throw new InputError(`${place}: the column "${column}" is missing${hint}`);
}

const isComment = (text: string): boolean => /^#(?!\d)/.test(text) && !isErrorValue(text);

/** Empty rows, comments, titles, and the header again at the top of a page. */
function isFiller(texts: readonly string[], columns: readonly string[]): boolean {
  const filled = texts.filter((text) => text !== '');
  const [first = ''] = filled;
  if (filled.some(isErrorValue) && !isComment(first)) return false;
  if (filled.length <= 1) return !/^\S*\d$/.test(first) && (first === '' || texts[0] === first);
  return (
    isComment(first) ||
    texts.every((text, index) => splitHeading(text).name === foldName(columns[index] ?? ''))
  );
}

function rowsBelow<Column extends string>(
  header: Header,
  source: string,
  columns: readonly Column[],
  optional: readonly Column[],
): Row<Column>[] {
  const { grid } = header;
  if (grid.problem !== undefined) throw new InputError(`${source}: ${grid.problem}`);
  const headings = new Map(
    [...columns, ...optional].map((column) => [
      column,
      within(source, () => findHeading(header, column, optional.includes(column))),
    ]),
  );
  return grid.cells.flatMap((cells, index) => {
    if (index <= header.index || isComment(cleaned(cells[0]))) return [];
    const row = new Row(index + 1, source, header, headings);
    const texts = columns.map((column) => row.text(column));
    if (isFiller(texts, columns)) return [];
    if (cells.slice(header.cells.length).some((cell) => cleaned(cell) !== '')) {
      throw new InputError(
        `${source}, row ${row.number}: it has more cells than the header; is a heading missing, or a separator inside a cell unquoted?`,
      );
    }
    return row;
  });
}

/**
 * Finds the table in a sheet, on every visible worksheet that has it. Each of `columns` must be there,
 * since a misspelt one would otherwise pass for an extra, and be ignored. Their order is free.
 */
export function readTable<Column extends string>(
  sheet: Sheet,
  columns: readonly Column[],
  optional: readonly Column[] = [],
): Row<Column>[] {
  return within(sheet.source, () => findHeaders(sheet, columns)).flatMap((header) => {
    const { page } = header.grid;
    const isNamed = page !== undefined && sheet.grids.length > 1;
    const source = isNamed ? `${sheet.source}, sheet ${quote(page)}` : sheet.source;
    return rowsBelow(header, source, columns, optional);
  });
}

/** The worksheets that the rows came from. None unless the workbook has several. */
export const pagesOf = (sheet: Sheet, rows: readonly Pick<Row<string>, 'page'>[]): string[] =>
  sheet.grids.length > 1 ? [...new Set(rows.flatMap(({ page }) => page ?? []))] : [];

type Place = Pick<Row<string>, 'number' | 'page'>;

/** Such as `row 4`, with its worksheet if that is not the one of `from`. */
export const nameOfRow = ({ number, page = '' }: Place, from: Place): string =>
  page === (from.page ?? '') ? `row ${number}` : `row ${number} of sheet ${quote(page)}`;

/** Refuses an id that an earlier row has. */
export function uniqueIds<Id>(): (id: Id, row: Place) => Id {
  const rowsById = new Map<Id, Place>();
  return (id, row) => {
    const earlier = rowsById.get(id);
    if (earlier) throw new InputError(`${nameOfRow(earlier, row)} has this id already`);
    rowsById.set(id, row);
    return id;
  };
}
