import { type Microseconds, ms, seconds } from '../core/time.js';
import type { Timer } from '../core/timeline.js';
import type { Simulation } from '../spacecraft/simulation.js';

const FINEST_STEP = ms(250);
/** Of the time since the fault, so that both its first seconds and its hours can be drawn. */
const STEP_SHARE = 0.02;
export const LEAD_IN: Microseconds = seconds(2);

/** A line for a plot. NaN marks a gap. */
export interface Series {
  readonly name: string;
  readonly unit: string | undefined;
  readonly isTruth: boolean;
  readonly points: [at: Microseconds, value: number][];
}

/**
 * Samples a mission's key measures as the ground sees them, beside the truth that they measure. Times
 * count from `origin`, and the lists fill in as the flight goes on. Firmware's variables are sampled
 * if they are among the `expected`.
 */
export function recordSeries(
  simulation: Simulation,
  origin: Microseconds,
  expected: readonly string[] = [],
): Series[] {
  const { mission, ground, world } = simulation;
  const lines: { series: Series; read: () => unknown }[] = [];
  for (const [name, truth] of world.truth) {
    const isExpected = truth.variableOf !== undefined && expected.includes(name);
    if (isExpected || truth.measuredBy?.some((each) => mission.keyParameters.includes(each))) {
      const series = { name, unit: truth.unit, isTruth: true, points: [] };
      lines.push({ series, read: () => truth.read() });
    }
  }
  for (const name of mission.keyParameters) {
    const reading = ground.reading(name);
    const { type, unit } = reading.parameter;
    if (type.kind === 'float')
      lines.push({ series: { name, unit, isTruth: false, points: [] }, read: () => reading.value });
  }
  const timer: Timer = world.timeline.at(origin - LEAD_IN + ms(25), () => {
    const at = world.now - origin;
    for (const { series, read } of lines) series.points.push([at, Number(read())]);
    world.timeline.set(timer, world.now + Math.max(FINEST_STEP, Math.ceil(at * STEP_SHARE)));
  });
  return lines.map(({ series }) => series);
}
