import { formatDuration, type Microseconds } from '../../core/time.js';
import type { NodeSchedule } from '../schedule-study.js';
import { type Markup, markup } from '../../verify/reports/markup.js';

const WIDTH = 1120;
const LEFT = 130;
const RIGHT = WIDTH - 24;
const ROW_HEIGHT = 15;
const GAP = 22;
const LOAD_HEIGHT = 120;
const AXIS_HEIGHT = 22;
const AXIS_LABELS = 10;

const tidy = (value: number): number => Math.round(value * 100) / 100;

/** One hyperperiod: when each slot is released, and under that how full each tick is. */
export function timelinePicture(schedule: NodeSchedule): Markup {
  const { node, table, measuredLoads, allowedLoads } = schedule;
  const { tick, slots, releases } = table;
  const column = (RIGHT - LEFT) / releases.length;
  const x = (place: number): number => tidy(LEFT + place * column);
  const floor = slots.length * ROW_HEIGHT + GAP + LOAD_HEIGHT;
  const highest = Math.max(tick, ...measuredLoads);
  const y = (load: Microseconds): number => tidy(floor - (LOAD_HEIGHT * load) / highest);
  const label = (height: number, text: string): Markup =>
    markup`<text x="${LEFT - 8}" y="${height + 4}" text-anchor="end">${text}</text>`;
  /** An upright bar in each tick that `span` gives one for. */
  const bars = (style: string, span: (place: number) => [number, number] | false): Markup => {
    const path = releases.map((_, place) => {
      const ends = span(place);
      return ends === false ? '' : `M${x(place + 0.5)} ${ends[0]}V${ends[1]}`;
    });
    return markup`<path class="${style}" stroke-width="${tidy(column * 0.75)}" d="${path}"/>`;
  };
  const loadBars = (style: string, loads: readonly number[], least = 0): Markup =>
    bars(style, (place) => (loads[place] ?? 0) > least && [floor, y(loads[place] ?? 0)]);
  const rows = slots.map((slot, row) => {
    const middle = (row + 0.5) * ROW_HEIGHT;
    return markup`${label(middle, slot.name)}<path class="grid" d="M${LEFT} ${middle}H${RIGHT}"/>
${bars('series1', (place) => releases[place]?.includes(slot) === true && [middle - 5, middle + 5])}`;
  });
  const step = Math.ceil(releases.length / AXIS_LABELS);
  const axis = Array.from(
    { length: Math.floor(releases.length / step) + 1 },
    (_, index) =>
      markup`<text x="${x(index * step)}" y="${floor + 16}" text-anchor="middle">${formatDuration(index * step * tick)}</text>`,
  );
  return markup`<figure>
<svg viewBox="0 0 ${WIDTH} ${floor + AXIS_HEIGHT}" role="img" aria-label="The releases and the load of each tick of ${node}">
${rows}
${loadBars('grid', allowedLoads)}${loadBars('series0', measuredLoads)}${loadBars('fail', measuredLoads, tick)}
${label(y(tick), `a tick, ${formatDuration(tick)}`)}${label(floor, '0')}
<path class="mark fail" d="M${LEFT} ${y(tick)}H${RIGHT}"/>
${axis}
</svg>
<figcaption><span class="series1">released</span><span class="series0">load, with each slot at its longest</span><span class="faint">with each at its worst case</span></figcaption>
</figure>`;
}
