import { dot, type Vector } from '../../astro/vector.js';
import { sum } from '../../core/statistics.js';
import type { Space } from '../space/space.js';
import type { World } from '../world.js';
import type { Battery } from './battery.js';
import { SolarInput } from './solar-input.js';
import { type SolarCell, SolarPanel, TRIPLE_JUNCTION } from './solar-panel.js';

const FULL_SUN_W_PER_M2 = 1361;
/** For a triple-junction cell. Another's are in proportion to its open voltage. */
const CELL_VOLTS = { fallback: 1.9, start: 2.2 };

/** The panels of one tracker, by name and outward normal. Opposite sides can share one. */
export interface PanelGroup {
  readonly cells: number;
  /** Triple-junction unless given. */
  readonly cell?: SolarCell;
  readonly sides: Readonly<Record<string, Vector>>;
}

export interface Tracker {
  readonly input: SolarInput;
  /** A voltage at which its panels deliver even in dim light. */
  readonly startVolts: number;
}

/** Panels on the body's sides, and for each group a converter into the battery. */
export function addSolarArray(
  world: World,
  space: Space,
  options: { node: string; battery: Battery; groups: readonly PanelGroup[] },
): Tracker[] {
  const { node, battery, groups } = options;
  const lightOn = (normal: Vector): number =>
    Math.max(0, dot(normal, space.sunlightInBodyWPerM2)) / FULL_SUN_W_PER_M2;
  const allPanels: SolarPanel[] = [];
  const inputs = groups.map(({ cells, cell = TRIPLE_JUNCTION, sides }, index) => {
    const panels = Object.entries(sides).map(
      ([side, normal]) =>
        new SolarPanel(world, {
          name: `panel-${side}`,
          about: `${cells} solar cells`,
          cellsInSeries: cells,
          cell,
          light: () => lightOn(normal),
        }),
    );
    allPanels.push(...panels);
    const height = cells * (cell.openVolts / TRIPLE_JUNCTION.openVolts);
    const fallbackVolts = height * CELL_VOLTS.fallback;
    const input = new SolarInput(world, {
      name: `tracker${index + 1}`,
      about: 'A maximum power point tracker (MPPT)',
      node,
      panels,
      battery,
      fallbackVolts,
      fullScale: { volts: Math.ceil(cells * cell.openVolts), amps: Math.ceil(cell.shortAmps) },
    });
    return { input, startVolts: height * CELL_VOLTS.start };
  });
  world.truth.set('solar.taken', {
    about: 'What the trackers take from the panels',
    unit: 'W',
    measuredBy: [`${node}.solarWatts`],
    read: () => sum(inputs.map(({ input }) => input.panelWatts)),
  });
  world.truth.set('solar.peak', {
    about: 'The most that the panels could give',
    unit: 'W',
    read: () => sum(allPanels.map((panel) => panel.peakWatts)),
  });
  return inputs;
}
