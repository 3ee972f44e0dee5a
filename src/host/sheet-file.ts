import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError, matchName, within } from '../core/errors.js';
import { builtInSheet, csvSheet, type Sheet } from '../ground/sheets/sheet.js';
import { readInput } from './files.js';
import { explaining } from './system-errors.js';
import { decodeSource } from './text.js';

const LARGEST_SHEET_BYTES = 4 * 2 ** 20;

/** Old DOS programs end a file with a control character. */
const csvText = (bytes: Uint8Array): string => decodeSource(bytes).replace(/\p{Cc}+$/u, '');

/** Reads CSV or XLSX, told apart by content and not by name. */
export async function readSheetFile(path: string): Promise<Sheet> {
  const bytes = await readInput(path, LARGEST_SHEET_BYTES);
  const magic = bytes.toString('hex', 0, 4);
  // Loaded only now, since it would slow the start of every command.
  if (magic === '504b0304') return (await import('./workbook.js')).readWorkbook(bytes, path);
  if (magic === 'd0cf11e0') {
    throw new InputError(
      `${path}: it is an old or password-protected workbook; save it as XLSX or CSV`,
    );
  }
  return csvSheet(
    within(path, () => csvText(bytes)),
    path,
  );
}

/** One of a mission's own sheets by name, or else a file. */
export async function openSheet(
  nameOrPath: string,
  builtIn: Readonly<Record<string, string>>,
): Promise<Sheet> {
  const isName =
    matchName(nameOrPath, Object.keys(builtIn)) !== undefined ||
    (/^[\w-]+$/.test(nameOrPath) && !existsSync(nameOrPath));
  return isName ? builtInSheet(builtIn, nameOrPath) : readSheetFile(nameOrPath);
}

/**
 * A mission's own sheets, from CSV files beside its source.
 *
 * @example
 * monitorSheets: sheetFiles(import.meta.url, 'monitors.csv')
 */
export function sheetFiles(moduleUrl: string, ...names: readonly string[]): Record<string, string> {
  const read = (name: string): string => {
    const path = relative('', resolve(dirname(fileURLToPath(moduleUrl)), name));
    return explaining(path, () => {
      if (statSync(path).size <= LARGEST_SHEET_BYTES)
        return within(path, () => csvText(readFileSync(path)));
      throw new InputError(`${path}: it is over ${LARGEST_SHEET_BYTES / 2 ** 20} MiB`);
    });
  };
  return Object.fromEntries(names.map((name) => [name, read(name)]));
}
