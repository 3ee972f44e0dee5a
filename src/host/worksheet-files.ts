import { printable } from '../core/text.js';
import { type Fmea, isUndetectedHarm } from '../verify/fmea/fmea.js';
import type { Outcome } from '../verify/fmea/trial.js';
import { columnsOf } from '../verify/fmea/worksheet.js';
import { csvCell } from './csv.js';

const FILLS: Partial<Record<Outcome, string>> = { lost: '#F8CBCB', degraded: '#FCE4B8' };
const UNDETECTED_FILL = '#FFF7CC';
const HEADING_FILL = '#DDE2E8';

/** With a byte-order mark, without which Excel takes UTF-8 for a Windows code page. */
export function worksheetCsv(fmea: Fmea): string {
  const columns = columnsOf(fmea);
  const rows = [
    columns.map(({ heading }) => heading),
    ...fmea.entries.map((entry) => columns.map((column) => column.cellOf(entry))),
  ];
  return `\ufeff${rows.map((cells) => `${cells.map(csvCell).join(',')}\n`).join('')}`;
}

/** Text is stored as text, so none of it can run as a formula. */
export async function worksheetXlsx(fmea: Fmea): Promise<Uint8Array> {
  // Loaded only now, since it would slow the start of the command.
  const { default: writeExcelFile } = await import('write-excel-file/node');
  const columns = columnsOf(fmea);
  const layout = { wrap: true, alignVertical: 'top' } as const;
  const headings = columns.map(({ heading: value }) => ({
    ...layout,
    value,
    fontWeight: 'bold' as const,
    backgroundColor: HEADING_FILL,
  }));
  const rows = fmea.entries.map((entry) => {
    const fill = entry.outcome && FILLS[entry.outcome];
    const backgroundColor = fill ?? (isUndetectedHarm(entry) ? UNDETECTED_FILL : undefined);
    return columns.map((column) => {
      const cell = column.cellOf(entry);
      const style = column.heading === 'outcome' ? { ...layout, backgroundColor } : layout;
      if (typeof cell === 'number') return { ...style, type: Number, value: cell };
      return cell === '' ? null : { ...style, type: String, value: printable(cell) };
    });
  });
  return writeExcelFile([headings, ...rows], {
    sheet: 'FMEA',
    columns: columns.map(({ width }) => ({ width })),
    stickyRowsCount: 1,
    stickyColumnsCount: 1,
    orientation: 'landscape',
  }).toBuffer();
}
