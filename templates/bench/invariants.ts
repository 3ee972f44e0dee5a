// What must hold. `verify` and `campaign` judge it against the simulator's truth.
import { seconds } from 'flatsat';
import type { Ground } from 'flatsat/ground';
import type { World } from 'flatsat/sim';
import type { Invariant } from 'flatsat/verify';

export function reportsTruly(
  world: World,
  ground: Ground,
  parameter: string,
  trueCelsius: () => number,
): Invariant {
  const reading = ground.reading(parameter);
  return {
    name: `reports-${parameter}`,
    about: `The ground knows ${parameter} within 2 °C`,
    recoveryTime: seconds(10),
    check() {
      if (world.now - reading.receivedAt > seconds(3)) return 'no report arrives';
      const isTrue = Math.abs(Number(reading.value) - trueCelsius()) <= 2;
      return isTrue ? undefined : `it reports ${String(reading.value)}, not ${trueCelsius()}`;
    },
  };
}
