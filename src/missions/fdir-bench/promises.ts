import { seconds } from '../../core/time.js';
import type { Reading } from '../../ground/ground.js';
import type { World } from '../../sim/world.js';
import type { Invariant } from '../../spacecraft/invariants.js';

const TOLERANCE_CELSIUS = 2;
const RECOVERY_TIME = seconds(5);
/** Reports come each second, and a reset costs one of them. */
const LONGEST_SILENCE = seconds(3);

export function benchPromises(bench: {
  world: World;
  report: Reading;
  trueCelsius: () => number;
  /** How many of the two sensors, each with its bus and switch, have had a fault in this run. */
  failedChains: () => number;
}): Invariant[] {
  const { world, report, trueCelsius, failedChains } = bench;
  const findSilence = (): string | undefined => {
    if (world.now - report.receivedAt > LONGEST_SILENCE) return 'no report arrives';
    return Number.isNaN(report.value)
      ? 'neither sensor is in use, so no temperature is reported'
      : undefined;
  };
  return [
    {
      name: 'reports-temperature',
      about: `The bench reports the room’s temperature within ${TOLERANCE_CELSIUS} °C`,
      recoveryTime: RECOVERY_TIME,
      check() {
        const silence = findSilence();
        // Silence after a single failure is for the other promise to tell.
        if (silence !== undefined) return failedChains() === 1 ? undefined : silence;
        const [reported, real] = [Number(report.value), trueCelsius()];
        if (Math.abs(reported - real) <= TOLERANCE_CELSIUS) return undefined;
        return `it reports ${reported.toFixed(1)} °C, and the room is at ${real.toFixed(1)} °C`;
      },
    },
    {
      name: 'survives-single-failure',
      about: 'No single failure of a sensor or bus ends its reports',
      recoveryTime: RECOVERY_TIME,
      check() {
        const silence = findSilence();
        return silence !== undefined && failedChains() === 1
          ? `only one sensor has failed, yet ${silence}`
          : undefined;
      },
    },
  ];
}
