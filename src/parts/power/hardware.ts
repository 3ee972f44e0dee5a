import type { PanelGroup } from '../../sim/power/solar-array.js';
import type { BatterySpec, Body } from '../../spacecraft/declaration/declaration.js';
import { checkCount, checkRange } from '../ranges.js';
import { checkOptions, NUMBER } from '../../spacecraft/declaration/rules.js';

/** A pack with its protection circuit. Its cells hold 3.2 Ah, and are 80 % full, unless given. */
export function lithiumIon(
  options: Pick<BatterySpec, 'series' | 'parallel'> & Partial<BatterySpec>,
): BatterySpec {
  checkOptions(
    'lithiumIon',
    options,
    { series: NUMBER, parallel: NUMBER, cellAmpHours: NUMBER, charge: NUMBER },
    ['series', 'parallel'],
  );
  const { series, parallel, cellAmpHours = 3.2, charge = 0.8 } = options;
  return {
    series: checkCount('series', series, 1, 8),
    parallel: checkCount('parallel', parallel, 1, 16),
    cellAmpHours: checkRange('cellAmpHours', cellAmpHours, 0.1, 20),
    charge: checkRange('charge', charge, 0, 1),
  };
}

/**
 * Triple-junction cells on the four long sides, as many as fit unless given, and on the ends if asked.
 * Opposite sides share an MPPT, since the Sun is never on both.
 */
export function bodyPanels(
  options: { readonly cellsPerSide?: number; readonly cellsPerEnd?: number } = {},
): (body: Body) => PanelGroup[] {
  checkOptions('bodyPanels', options, { cellsPerSide: NUMBER, cellsPerEnd: NUMBER });
  return ({ cellsThatFit: fit }) => {
    const side = checkCount('cellsPerSide', options.cellsPerSide ?? fit.side, 1, fit.side);
    const end = checkCount('cellsPerEnd', options.cellsPerEnd ?? 0, 0, fit.end);
    const groups: PanelGroup[] = [
      { cells: side, sides: { 'plus-x': [1, 0, 0], 'minus-x': [-1, 0, 0] } },
      { cells: side, sides: { 'plus-y': [0, 1, 0], 'minus-y': [0, -1, 0] } },
      { cells: end, sides: { 'plus-z': [0, 0, 1], 'minus-z': [0, 0, -1] } },
    ];
    return groups.filter(({ cells }) => cells > 0);
  };
}
