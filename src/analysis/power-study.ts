import { InputError } from '../core/errors.js';
import { formatDuration, hours, type Microseconds, seconds, toSeconds } from '../core/time.js';
import type { UnixTime } from '../core/utc.js';
import { LOAD } from '../sim/power/loads.js';
import type { Simulation } from '../spacecraft/simulation.js';

export const REQUIRED_MARGIN_PERCENT = 10;
const LONGEST_WAIT_FOR_NOMINAL = hours(3);
const STEP = seconds(1);
const MOST_POINTS = 720;

/** The watts are means since the point before. */
export interface PowerPoint {
  readonly hours: number;
  readonly chargePercent: number;
  readonly inWatts: number;
  readonly outWatts: number;
}

/** What a satellite took in and spent over a flight. All watts are means. */
export interface PowerStudy {
  readonly mission: string;
  readonly seed: number;
  readonly start: UnixTime;
  readonly hours: number;
  /** Whether it kept the margin, and did so without leaving nominal mode. */
  readonly passed: boolean;
  /** By subsystem. */
  readonly loadWatts: Readonly<Record<string, number>>;
  /** What the battery gave beyond those, such as bursts too short to be sampled. */
  readonly otherWatts: number;
  /** At the panels, before the converters' losses, if the mission tells. */
  readonly solarWatts?: { readonly peak: number; readonly taken: number };
  /** Offered to the battery. What a full one cannot take counts, since more load could use it. */
  readonly inWattHours: number;
  readonly outWattHours: number;
  /** By how much the energy in exceeds the energy out. */
  readonly marginPercent: number;
  /** The deepest fall of the charge from an earlier peak. */
  readonly depthOfDischargePercent: number;
  readonly lowestChargePercent: number;
  readonly sunlitPercent: number;
  readonly nominalPercent: number;
  readonly points: readonly PowerPoint[];
}

/** Flies on until the mode is nominal, and then measures for `duration`, by the simulator's truth. */
export function studyPower(simulation: Simulation, duration: Microseconds): PowerStudy {
  const { mission, spacecraft, world } = simulation;
  const { space, battery } = spacecraft.orbit ?? {};
  if (!space || !battery) throw new InputError(`${mission.name} has no battery in orbit`);
  if (duration < space.orbit.period) {
    const period = formatDuration(seconds(Math.ceil(toSeconds(space.orbit.period))));
    throw new InputError(`a power budget needs at least one orbit, which takes ${period}`);
  }
  const isNominal = (): boolean => spacecraft.mode() === 'nominal';
  while (!isNominal() && world.now < LONGEST_WAIT_FOR_NOMINAL) simulation.run(STEP);

  const start = space.time;
  const steps = Math.ceil(duration / STEP);
  const stepsToAPoint = Math.ceil(steps / MOST_POINTS);
  const sampled = [...world.truth]
    .filter(([name]) => name.startsWith(LOAD) || name.startsWith('solar.'))
    .map(([name, truth]) => ({ name, truth, sum: 0 }));
  const first = { ...battery.joules };
  const points: PowerPoint[] = [];
  const charge = { highest: battery.charge, lowest: battery.charge, deepestFall: 0 };
  const sums = { sunlit: 0, nominal: 0 };
  let last = first;
  for (let step = 1; step <= steps; step++) {
    simulation.run(STEP);
    for (const each of sampled) each.sum += Number(each.truth.read());
    sums.sunlit += space.litFraction;
    sums.nominal += Number(isNominal());
    charge.highest = Math.max(charge.highest, battery.charge);
    charge.lowest = Math.min(charge.lowest, battery.charge);
    charge.deepestFall = Math.max(charge.deepestFall, charge.highest - battery.charge);
    if (step % stepsToAPoint > 0) continue;
    const spanSeconds = toSeconds(stepsToAPoint * STEP);
    points.push({
      hours: (step * STEP) / hours(1),
      chargePercent: 100 * battery.charge,
      inWatts: (battery.joules.offered - last.offered) / spanSeconds,
      outWatts: (battery.joules.used - last.used) / spanSeconds,
    });
    last = { ...battery.joules };
  }

  const flownHours = (steps * STEP) / hours(1);
  const means = new Map(sampled.map(({ name, sum }) => [name, sum / steps]));
  const loads = [...means].filter(([name]) => name.startsWith(LOAD));
  const [peak, taken] = [means.get('solar.peak'), means.get('solar.taken')];
  const inWattHours = (battery.joules.offered - first.offered) / 3600;
  const outWattHours = (battery.joules.used - first.used) / 3600;
  const marginPercent = 100 * (inWattHours / outWattHours - 1);
  return {
    ...{ mission: mission.name, seed: world.seed, start, hours: flownHours },
    // A satellite that sheds its loads gains a margin that it does not have.
    passed: marginPercent >= REQUIRED_MARGIN_PERCENT && sums.nominal === steps,
    loadWatts: Object.fromEntries(loads.map(([name, watts]) => [name.slice(LOAD.length), watts])),
    otherWatts: loads.reduce((rest, [, watts]) => rest - watts, outWattHours / flownHours),
    solarWatts: peak === undefined || taken === undefined ? undefined : { peak, taken },
    ...{ inWattHours, outWattHours, marginPercent },
    depthOfDischargePercent: 100 * charge.deepestFall,
    lowestChargePercent: 100 * charge.lowest,
    sunlitPercent: (100 * sums.sunlit) / steps,
    nominalPercent: (100 * sums.nominal) / steps,
    points,
  };
}
