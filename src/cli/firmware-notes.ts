import { plural } from '../core/text.js';
import type { MonitorSheet } from '../ground/sheets/monitor-sheet.js';
import type { Mission } from '../spacecraft/mission.js';
import { note } from './output.js';

/** Or a team would take a verdict on its firmware for one on its sheet. */
export function noteUnloadedMonitors(
  { firmwareNodes = [] }: Mission,
  { source, monitors }: MonitorSheet,
): void {
  for (const name of firmwareNodes) {
    const rows = monitors.filter(({ node }) => node === name).length;
    if (rows === 0) continue;
    note(
      `${name} runs firmware, so it is not loaded with its ${plural(rows, 'monitor')} of the sheet ${source}; "flatsat export c" gives the rows as C`,
    );
  }
}

/** The mission as a verdict names it: with what must be typed to get that verdict again. */
export const withSwaps = (mission: string, swaps: readonly string[] = []): string =>
  [mission, ...swaps.map((swap) => `--firmware ${swap}`)].join(' ');
