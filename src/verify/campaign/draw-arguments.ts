import type { Fields, Layout } from '../../core/layout/index.js';
import type { Random } from '../../core/random.js';
import { formatDuration } from '../../core/time.js';
import type { FaultRule } from '../../spacecraft/campaign-plan.js';

type Range = readonly [least: number, most: number];

/** How far below its largest value a fraction is tried. */
const DECADES = 4;
/** For a float that states no bounds. */
const LARGEST = 1e6;

/** As likely in any one power of ten as in another. */
export function drawScale(random: Random, least: number, most: number): number {
  return least * (most / least) ** random.fraction();
}

/** Small values matter as much as large ones: a slight drift is the harder one to catch. */
function drawNumber(random: Random, [least, most]: Range, isWhole: boolean): number {
  const end = random.pick([least, most].filter((each) => each !== 0 || least === most));
  const isEven = least > 0 || most < 0 || end === 0 || random.chance(0.3);
  const size = Math.abs(end);
  const value = isEven
    ? random.between(least, isWhole ? most + 1 : most)
    : Math.sign(end) * drawScale(random, isWhole ? 0.5 : size / 10 ** DECADES, size + 1e-9);
  const rounded = isWhole ? Math.floor(value) : Number(value.toPrecision(3));
  return Math.min(most, Math.max(least, rounded));
}

/** As a person would type it. Nothing for a layout that is no single number or choice. */
function drawValue(random: Random, layout: Layout, range?: Range): string | undefined {
  switch (layout.kind) {
    case 'boolean':
      return String(random.chance(0.5));
    case 'enumeration':
      return random.pick([...layout.labels.keys()]);
    case 'integer':
      return layout.names?.size && !range
        ? random.pick([...layout.names.keys()])
        : String(drawNumber(random, range ?? [layout.min, layout.max], true));
    case 'float': {
      const whole: Range = [Math.max(layout.min, -LARGEST), Math.min(layout.max, LARGEST)];
      return String(drawNumber(random, range ?? whole, false));
    }
    case 'duration': {
      const { raw, tick } = layout;
      const ticks: Range = range
        ? [Math.ceil(range[0] / tick), Math.floor(range[1] / tick)]
        : [raw.min, raw.max];
      return formatDuration(Math.round(drawNumber(random, ticks, true) * tick));
    }
    default:
      return undefined;
  }
}

/** A value for each simple field. */
export function drawArguments(
  random: Random,
  fields: Fields,
  ranges: FaultRule['args'] = {},
): Record<string, string> {
  const args: Record<string, string> = {};
  for (const [name, layout] of Object.entries(fields)) {
    const value = layout.derive ? undefined : drawValue(random, layout, ranges[name]);
    if (value !== undefined) args[name] = value;
  }
  return args;
}
