import { foldName, InputError, quote, within } from '../../core/errors.js';
import { isSameUnit, plainText } from '../../core/text.js';
import { type Microseconds, parseDuration } from '../../core/time.js';
import { type Grid, NOT_COMPUTED } from './sheet.js';

const LONGEST_CELL = 2000;
/** What people put in a cell to say that it is empty on purpose. */
const NOTHING = /^(-+|n\/a|none)$/i;
/** As spreadsheets show a formula that has failed, in any language, or a number that did not fit. */
const ERROR_VALUE = /^(#(N\/[A-Z]|NV|NB|#{2,}|[\p{L}\d¡¿/_.]+[!?])|Err:\d{3})$/u;
/** In a heading's brackets, these say what to write, and name no unit. */
const REMARK =
  /range|limit|value|min.*max|low.*high|required|optional|engineering|physical|\bsee\b/i;
const GROUPED = /(?<![\d.,])[1-9]\d{0,2}([.,])\d{3}(?!\d)/g;

export interface Heading {
  readonly index: number;
  /** As in `interval (ms)`. */
  readonly unit: string | undefined;
}

/** The row of a grid that names its table's columns. */
export interface Header {
  readonly grid: Grid;
  readonly index: number;
  readonly cells: readonly string[];
}

const tidied = (cell = ''): string =>
  cell
    .slice(0, LONGEST_CELL + 1)
    .replace(/\s+/g, ' ')
    .trim();

export const cleaned = (cell: string | undefined): string => plainText(tidied(cell));

export const isErrorValue = (text: string): boolean =>
  text === NOT_COMPUTED || ERROR_VALUE.test(text);

export function splitHeading(cell: string): { name: string; unit: string | undefined } {
  const [, name = '', unit] =
    /^(.*?)(?:[([](.*)[)\]])?[\s:*]*$/.exec(cleaned(cell).slice(0, 80)) ?? [];
  return { name: foldName(name.replace(/^#/, '')), unit };
}

/** Such as `C7`, from places that count from 0. */
function addressOf(row: number, column: number): string {
  const lettersOf = (place: number): string =>
    place < 0 ? '' : lettersOf(Math.floor(place / 26) - 1) + String.fromCharCode(65 + (place % 26));
  return `${lettersOf(column)}${row + 1}`;
}

/** One row of a table. Whatever goes wrong in reading a cell is told with file, row and column. */
export class Row<Column extends string> {
  constructor(
    readonly number: number,
    /** The file, and the worksheet if it has several. */
    readonly source: string,
    private readonly header: Header,
    private readonly headings: ReadonlyMap<Column, Heading | undefined>,
  ) {}

  /** The worksheet's name, in a workbook. */
  get page(): string | undefined {
    return this.header.grid.page;
  }

  /** A description, as it was written. */
  prose(column: Column): string {
    return this.proseAt(this.headings.get(column)?.index ?? -1);
  }

  /** The cells of all columns but these, by their headings as written. */
  allBut(columns: readonly Column[]): Record<string, string> {
    const taken = columns.map((column) => this.headings.get(column)?.index);
    const cells = new Map<string, string>();
    this.header.cells.forEach((cell, index) => {
      const [title, text] = [tidied(cell), this.proseAt(index)];
      if (taken.includes(index) || title + text === '') return;
      const isUnclear = title === '' || cells.has(title);
      cells.set(isUnclear ? `${title} (column ${index + 1})`.trim() : title, text);
    });
    return Object.fromEntries(cells);
  }

  text(column: Column): string {
    const cell = plainText(this.prose(column));
    // Spreadsheets keep a leading apostrophe in front of text that looks like a formula.
    return NOTHING.test(cell) ? '' : cell.replace(/^'(?=[=+\-<>!@])/, '');
  }

  /** Nothing if the cell is empty. */
  optional<Value>(column: Column, read: (text: string) => Value): Value | undefined {
    return this.text(column) === '' ? undefined : this.required(column, read);
  }

  required<Value>(column: Column, read: (text: string) => Value): Value {
    return within(`${this.source}, row ${this.number}, column "${column}"`, () => {
      const text = this.text(column);
      if (text === '') throw new InputError('the cell is empty');
      if (text.length > LONGEST_CELL)
        throw new InputError(`the cell is over ${LONGEST_CELL} characters long`);
      if (!isErrorValue(text)) return read(text);
      const cell = addressOf(this.number - 1, this.headings.get(column)?.index ?? 0);
      throw new InputError(
        text === NOT_COMPUTED
          ? `cell ${cell} has a formula with no stored value; open it in a spreadsheet, and save it`
          : `cell ${cell} holds the error ${text}`,
      );
    });
  }

  /** Refuses a number whose heading gives it another unit than `unit`. Nothing is converted. */
  checkUnit(column: Column, unit: string | undefined): void {
    const given = this.headings.get(column)?.unit?.trim() ?? '';
    if (given === '' || REMARK.test(given) || isSameUnit(given, unit ?? '')) return;
    const must = unit === undefined ? 'this number has none' : `it must be in ${unit}`;
    throw new InputError(`the heading's unit is ${quote(given)}, and ${must}`);
  }

  /** Turns decimal commas into points, and refuses either where it could as well mark thousands. */
  withPoints(text: string): string {
    const { decimalMark, page } = this.header.grid;
    // A number in a workbook has no marks of its own, and is given here with no zero at its end.
    if (page !== undefined && /^-?\d+\.\d*[1-9]$/.test(text)) return text;
    const unclear = [...text.matchAll(GROUPED)].find(([, mark]) => mark !== decimalMark);
    if (unclear) {
      throw new InputError(
        `in ${quote(unclear[0])} the ${unclear[1] === ',' ? 'comma' : 'point'} may mark thousands or decimals; write it without, or add a 0 at its end`,
      );
    }
    return text.replace(/(?<=\d),(?=\d)/g, '.');
  }

  /** A bare number takes its unit from the column's heading. */
  duration(column: Column, text: string): Microseconds {
    const plain = this.withPoints(text).replace(/(?<=\d) (?=\d{3}\b)/g, '');
    return parseDuration(
      /^[\d.]+$/.test(plain) ? `${plain} ${this.headings.get(column)?.unit ?? ''}`.trim() : plain,
    );
  }

  private proseAt(index: number): string {
    return tidied(this.header.grid.cells[this.number - 1]?.[index]);
  }
}
