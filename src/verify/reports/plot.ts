import { hours, type Microseconds, minutes, seconds } from '../../core/time.js';
import type { Happening } from '../../ground/happenings.js';
import type { Series } from '../series.js';
import { type Markup, markup } from './markup.js';

const WIDTH = 620;
const HEIGHT = 230;
const AREA = { left: 44, right: WIDTH - 12, top: 22, bottom: HEIGHT - 26 };
/** Noise on a steady value should look steady, and not fill the plot. */
const LEAST_SPAN = 4;

const TIME_UNITS = [
  [' h', hours(1)],
  [' min', minutes(1)],
] as const;

type Scale = (value: number) => number;

function scale(low: number, high: number, from: number, to: number): Scale {
  return (value) => Math.round((from + ((value - low) / (high - low)) * (to - from)) * 10) / 10;
}

/** About five round values from `low` to `high`. */
function ticks(low: number, high: number): number[] {
  const power = 10 ** Math.floor(Math.log10((high - low) / 5));
  const step =
    [1, 2, 5, 10].map((factor) => factor * power).find((size) => (high - low) / size <= 8) ?? power;
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) =>
    Number(((first + index) * step).toPrecision(6)),
  );
}

/** Steps, since a value stands until the next report. The line breaks where there is none. */
function pathOf(points: Series['points'], x: Scale, y: Scale): string {
  let path = '';
  let isDrawing = false;
  for (const [at, value] of points) {
    const isKnown = Number.isFinite(value);
    if (isDrawing) path += `H${x(at)}${isKnown ? `V${y(value)}` : ''}`;
    else if (isKnown) path += `M${x(at)} ${y(value)}`;
    isDrawing = isKnown;
  }
  return path;
}

interface Drawing {
  readonly over: string;
  readonly span: readonly [number, number];
  readonly xUnit: string;
  readonly yUnit: string;
  readonly values: readonly number[];
  readonly lines: readonly { name: string; style: string; path(x: Scale, y: Scale): string }[];
  readonly marks: readonly { at: number; kind: string; text: string }[];
}

const styleOf = (index: number): string => `series${index % 5}`;

function draw({ over, span, xUnit, yUnit, values, lines, marks }: Drawing): Markup {
  const known = values.filter(Number.isFinite);
  const [least, most] = known.length > 0 ? [Math.min(...known), Math.max(...known)] : [0, 0];
  const margin = Math.max((most - least) * 0.08, (LEAST_SPAN - (most - least)) / 2);
  const x = scale(...span, AREA.left, AREA.right);
  const y = scale(least - margin, most + margin, AREA.bottom, AREA.top);
  return markup`<figure>
<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${lines.map(({ name }) => name).join(', ')} over ${over}">
<text x="${AREA.left - 6}" y="12" text-anchor="end">${yUnit}</text>
${ticks(least - margin, most + margin).map(
  (tick) => markup`<path class="grid" d="M${AREA.left} ${y(tick)}H${AREA.right}"/>
<text x="${AREA.left - 6}" y="${y(tick) + 4}" text-anchor="end">${tick}</text>`,
)}
${ticks(...span).map(
  (tick) =>
    markup`<text x="${x(tick)}" y="${HEIGHT - 8}" text-anchor="middle">${tick}${xUnit}</text>`,
)}
${marks.map(
  ({ at, kind, text }) =>
    markup`<path class="mark ${kind}" d="M${x(at)} ${AREA.top - 8}V${AREA.bottom}"><title>${text}</title></path>`,
)}
${lines.map((line) => markup`<path class="line ${line.style}" d="${line.path(x, y)}"/>`)}
</svg>
<figcaption>${lines.map(({ name, style }) => markup`<span class="${style}">${name}</span>`)}</figcaption>
</figure>`;
}

/** Series of one unit over a span of time, with a mark for each happening. */
export function plot(
  all: readonly Series[],
  happenings: readonly Happening[],
  [start, end]: readonly [Microseconds, Microseconds],
): Markup {
  const series = all.map((each) => ({
    ...each,
    points: each.points.filter(([at]) => at >= start && at <= end),
  }));
  const [xUnit, size] = TIME_UNITS.find(([, each]) => end >= 5 * each) ?? [' s', seconds(1)];
  return draw({
    over: 'time',
    span: [start / size, end / size],
    xUnit,
    yUnit: series[0]?.unit ?? '',
    values: series.flatMap(({ points }) => points.map(([, value]) => value)),
    lines: series.map(({ name, isTruth, points }, index) => ({
      name: isTruth ? `${name} (truth)` : name,
      style: isTruth ? 'truth' : styleOf(index),
      path: (x, y) => pathOf(points, (at) => x(at / size), y),
    })),
    marks: happenings
      .filter(({ at }) => at >= start && at <= end)
      .map(({ at, kind, text }) => ({ at: at / size, kind, text })),
  });
}

export interface Curve {
  readonly name: string;
  readonly points: readonly (readonly [x: number, y: number])[];
}

/** Curves of one unit over any quantity, with their points joined by straight lines. */
export function curvePlot(
  curves: readonly Curve[],
  axes: { readonly over: string; readonly xUnit: string; readonly yUnit: string },
): Markup {
  const all = curves.flatMap(({ points }) => points);
  const places = all.map(([place]) => place);
  return draw({
    ...axes,
    span: [Math.min(...places), Math.max(...places)],
    values: all.map(([, value]) => value),
    lines: curves.map(({ name, points }, index) => ({
      name,
      style: styleOf(index),
      path: (x, y) => `M${points.map(([place, value]) => `${x(place)} ${y(value)}`).join('L')}`,
    })),
    marks: [],
  });
}
