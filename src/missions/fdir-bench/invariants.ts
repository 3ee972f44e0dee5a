import { seconds } from '../../core/index.js';
import type { Reading } from '../../ground/index.js';
import type { World } from '../../sim/index.js';
import type { Invariant } from '../../spacecraft/index.js';

const TOLERANCE_CELSIUS = 2;
const RECOVERY_TIME = seconds(5);
/** Reports come each second, and a reset costs one of them. */
const LONGEST_SILENCE = seconds(3);

export interface Bench {
  readonly world: World;
  readonly report: Reading;
  readonly trueCelsius: () => number;
  /** How many of the two sensors, each with its bus and switch, have had a fault in this run. */
  readonly failedChains: () => number;
}

function findSilence({ world, report }: Bench): string | undefined {
  if (world.now - report.receivedAt > LONGEST_SILENCE) return 'no report arrives';
  return Number.isNaN(report.value)
    ? 'neither sensor is in use, so no temperature is reported'
    : undefined;
}

export function reportsTemperature(bench: Bench): Omit<Invariant, 'name'> {
  return {
    about: `The bench reports the room’s temperature within ${TOLERANCE_CELSIUS} °C`,
    recoveryTime: RECOVERY_TIME,
    check() {
      const silence = findSilence(bench);
      // Silence after a single failure is for the other invariant to tell.
      if (silence !== undefined) return bench.failedChains() === 1 ? undefined : silence;
      const [reported, real] = [Number(bench.report.value), bench.trueCelsius()];
      if (Math.abs(reported - real) <= TOLERANCE_CELSIUS) return undefined;
      return `it reports ${reported.toFixed(1)} °C, and the room is at ${real.toFixed(1)} °C`;
    },
  };
}

export function survivesSingleFailure(bench: Bench): Omit<Invariant, 'name'> {
  return {
    about: 'No single failure of a sensor or bus ends its reports',
    recoveryTime: RECOVERY_TIME,
    check() {
      const silence = findSilence(bench);
      return silence !== undefined && bench.failedChains() === 1
        ? `only one sensor has failed, yet ${silence}`
        : undefined;
    },
  };
}
