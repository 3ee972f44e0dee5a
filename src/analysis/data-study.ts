import { Orbit } from '../astro/orbit.js';
import { findPasses } from '../astro/passes.js';
import { InputError } from '../core/errors.js';
import {
  days,
  formatDuration,
  hours,
  type Microseconds,
  seconds,
  toSeconds,
} from '../core/time.js';
import type { UnixTime } from '../core/utc.js';
import type { Simulation } from '../spacecraft/simulation.js';
import { type DataFlow, DataLedger } from './data-ledger.js';

/** Of what is stored in the closing stretch. A backlog below this counts as cleared. */
export const CLEARED_PERCENT = 5;
const MOST_POINTS = 720;

/** A day or a pass, with the backlog at its end. */
export interface DataStretch extends DataFlow {
  readonly start: UnixTime;
  readonly seconds: number;
  readonly backlogBytes: number;
}

export interface DataPass extends DataStretch {
  readonly maxElevationDeg: number;
}

/** The sums are from the start of the flight. */
export interface DataPoint extends DataFlow {
  readonly hours: number;
  readonly backlogBytes: number;
}

/** What a satellite made, stored and brought down over a flight. */
export interface DataStudy extends DataFlow {
  readonly mission: string;
  readonly seed: number;
  readonly start: UnixTime;
  readonly hours: number;
  /** Whether anything was heard, and the backlog was cleared in the closing stretch. */
  readonly passed: boolean;
  readonly backlogBytes: number;
  /** The last day, or the second half of a flight of under two. */
  readonly closing: {
    readonly hours: number;
    readonly passes: number;
    readonly leastBacklogBytes: number;
    readonly allowedBytes: number;
  };
  readonly days: readonly (DataStretch & { readonly passes: number })[];
  readonly passes: readonly DataPass[];
  readonly points: readonly DataPoint[];
}

/** Flies a radio-only simulation from time zero for `duration`, and measures by the simulator's truth. */
export function studyData(simulation: Simulation, duration: Microseconds): DataStudy {
  const { mission, world, timeline, start, tracking, station } = simulation;
  if (!tracking) throw new InputError(`${mission.name} flies no orbit`);
  if (!station) throw new InputError(`${mission.name} has no radio`);
  // SGP4 keeps state between calls, so the simulator's own orbit is left alone.
  const orbit = new Orbit(tracking.elements);
  if (duration < orbit.period) {
    const period = formatDuration(seconds(Math.ceil(toSeconds(orbit.period))));
    throw new InputError(`a data budget needs at least one orbit, which takes ${period}`);
  }
  const ledger = new DataLedger(simulation, station);
  /** Begins a stretch now, and gives what ends it. */
  const begin = (): (() => DataStretch) => {
    const [from, before] = [timeline.now, ledger.total];
    return () => ({
      ...{ start: start + from, seconds: toSeconds(timeline.now - from) },
      ...{ ...ledger.since(before), backlogBytes: ledger.backlogBytes },
    });
  };

  const foreseen = findPasses(orbit, tracking.station, { start, end: start + duration });
  const passesIn = (from: Microseconds, to: Microseconds): number =>
    foreseen.filter(({ end }) => end > start + from && end <= start + to).length;
  const passes: DataPass[] = [];
  for (const pass of foreseen) {
    const { elevationDeg: maxElevationDeg } = pass.atCulmination;
    const setsAt = Math.min(duration, Math.ceil(pass.end - start));
    timeline.at(Math.floor(pass.start - start), () => {
      const endPass = begin();
      timeline.at(setsAt, () => passes.push({ ...endPass(), maxElevationDeg }));
    });
  }
  const byDay: DataStudy['days'][number][] = [];
  let endDay = begin();
  const turnDay = (): void => {
    byDay.push({ ...endDay(), passes: passesIn(days(byDay.length), timeline.now) });
    endDay = begin();
  };
  for (let at = days(1); at < duration; at += days(1)) timeline.at(at, turnDay);
  const points: DataPoint[] = [];
  const plot = (): void =>
    void points.push({
      hours: world.now / hours(1),
      ...ledger.total,
      backlogBytes: ledger.backlogBytes,
    });
  timeline.every(Math.ceil(duration / MOST_POINTS), plot, 0);

  // The backlog is a saw, whose teeth tell only of the gaps between passes. Growth shows in its troughs.
  const closingTime = Math.min(days(1), Math.floor(duration / 2));
  simulation.run(duration - closingTime);
  const beforeClosing = ledger.total;
  let leastBacklogBytes = Infinity;
  timeline.every(
    seconds(1),
    () => (leastBacklogBytes = Math.min(leastBacklogBytes, ledger.backlogBytes)),
  );
  simulation.run(closingTime);
  turnDay();

  const { total, backlogBytes } = ledger;
  const allowedBytes = Math.floor(
    (ledger.since(beforeClosing).storedBytes * CLEARED_PERCENT) / 100,
  );
  return {
    ...{ mission: mission.name, seed: world.seed, start, hours: duration / hours(1) },
    // A satellite that stores nothing has no backlog, and must still be heard.
    passed: leastBacklogBytes <= allowedBytes && total.liveBytes + total.playedBackBytes > 0,
    ...{ ...total, backlogBytes },
    closing: {
      hours: closingTime / hours(1),
      passes: passesIn(duration - closingTime, duration),
      ...{ leastBacklogBytes, allowedBytes },
    },
    ...{ days: byDay, passes, points },
  };
}
