import { findPasses } from '../../astro/passes.js';
import { days, hours, type Microseconds, minutes } from '../../core/time.js';
import type { Simulation } from '../../spacecraft/simulation.js';

/** How long the judge looks on in silence after the last fault, before its closing call. */
export interface WatchTimes {
  /** If no fault is in force by then. */
  readonly passing: Microseconds;
  readonly lasting: Microseconds;
}

export const PASSING_WATCH: Microseconds = minutes(5);
const LEAST_LASTING = minutes(30);
/** An invariant that lapses is followed for all of its recovery time, however long that is. */
const MOST_FOR_RECOVERY_TIMES = hours(6);
/** For what the pass has set off. */
const AFTER_PASS = minutes(2);

const orbitOf = ({ spacecraft }: Simulation): Microseconds =>
  spacecraft.orbit?.space.orbit.period ?? 0;

/** How long an invariant must hold to count as holding again: through an eclipse. */
export const settlingTime = (simulation: Simulation): Microseconds =>
  Math.max(PASSING_WATCH, orbitOf(simulation));

function longestRecovery({ invariants }: Simulation): Microseconds {
  const times = invariants.all.map(({ recoveryTime }) => recoveryTime);
  return Math.min(MOST_FOR_RECOVERY_TIMES, Math.max(0, ...times));
}

/** For a run among thousands: an orbit with its eclipse. The closing call stands for the pass. */
export const watchOfRun = (simulation: Simulation): Microseconds =>
  Math.max(LEAST_LASTING, orbitOf(simulation) || longestRecovery(simulation));

/** From `at` to the end of the station's next pass. 0 if it has none within two days. */
function untilPassIsOver({ world, spacecraft }: Simulation, at: Microseconds): Microseconds {
  if (!spacecraft.orbit) return 0;
  const { space, station } = spacecraft.orbit;
  const start = world.start + at;
  const [pass] = findPasses(space.orbit, station, { start, end: start + days(2) });
  return pass ? pass.end + AFTER_PASS - start : 0;
}

/**
 * For a row of an FMEA, whose fault strikes `at`: also the recovery times, and a real pass. A time that
 * is `given` takes their place, but not the orbit's, since no drain of the battery shows in less.
 */
export function watchOfRow(
  simulation: Simulation,
  at: Microseconds,
  given?: Microseconds,
): Microseconds {
  if (given !== undefined) return Math.max(given, orbitOf(simulation));
  return Math.max(
    watchOfRun(simulation),
    longestRecovery(simulation),
    untilPassIsOver(simulation, at),
  );
}
