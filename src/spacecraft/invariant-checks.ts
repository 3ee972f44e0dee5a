import { degrees, norm } from '../astro/vector.js';
import { lookUp } from '../core/errors.js';
import { formatDuration, hours, type Microseconds, seconds } from '../core/time.js';
import type { UnixTime } from '../core/utc.js';
import { SILENCE } from '../sim/condition.js';
import type { Part } from '../sim/part.js';
import type { Supply } from '../sim/power/supply.js';
import type { Computer } from '../sim/computer.js';
import type { Space } from '../sim/space/space.js';
import type { World } from '../sim/world.js';
import type { Invariant } from './invariants.js';

/** Says what is wrong at this moment, if anything. */
export type Check = () => string | undefined;

type NamedSupply = Supply & { readonly part: Part };

/** A safety invariant about moments. `watch` is given what to call when it is broken. */
export function never(
  name: string,
  about: string,
  watch: (fail: (why: string) => void) => void,
): Invariant {
  let problem: string | undefined;
  watch((why) => (problem ??= why));
  return { name, about, recoveryTime: 0, check: () => problem };
}

/** Judges each supply as it comes on, since it may be off again before the next check. */
export function watchSupplies(
  supplies: readonly NamedSupply[],
  findProblem: (supply: NamedSupply) => string | undefined,
): Check {
  let problem: string | undefined;
  for (const supply of supplies)
    supply.powerGained.subscribe(() => (problem ??= findProblem(supply)));
  return () => problem;
}

/** None may come on in the silence after ejection. `flown` counts from then. */
export function watchSilence(supplies: readonly NamedSupply[], flown: () => Microseconds): Check {
  return watchSupplies(supplies, ({ part }) =>
    flown() < SILENCE ? `${part.name} was on after ${formatDuration(flown())}` : undefined,
  );
}

export function burnsOneAtATime(resistors: readonly NamedSupply[]): Invariant {
  return {
    name: 'burns-one-at-a-time',
    about: 'No two resistors burn at once',
    recoveryTime: 0,
    check: watchSupplies(resistors, () =>
      resistors.filter(({ isOn }) => isOn).length > 1 ? 'two burnt at once' : undefined,
    ),
  };
}

/** A power cycle that the satellite makes itself, long after any fault, is no lapse. */
export const LONGEST_CYCLE = seconds(1);

/** A lapse counts once every look for `longest` has found one. */
export function unlessBrief(world: World, longest: Microseconds, check: Check): Check {
  let since: Microseconds | undefined;
  return () => {
    const problem = check();
    since = problem === undefined ? undefined : (since ?? world.now);
    return since !== undefined && world.now - since >= longest ? problem : undefined;
  };
}

/** How long something has run, through any stops that were briefer than `longestStop`. */
export function watchRunTime(
  world: World,
  longestStop: Microseconds,
  isRunning: () => boolean,
): () => Microseconds {
  const findStop = unlessBrief(world, longestStop, () => (isRunning() ? undefined : 'stopped'));
  let stoppedAt = world.now;
  return () => {
    if (findStop() !== undefined) stoppedAt = world.now;
    return world.now - stoppedAt;
  };
}

export const clockOf = (world: World, { part }: Computer): UnixTime =>
  lookUp('clock', part.name, world.clocks).now();

export function findWrongClock(
  world: World,
  computer: Computer,
  rightTime: UnixTime,
  tolerance: Microseconds,
): string | undefined {
  const error = clockOf(world, computer) - rightTime;
  return Math.abs(error) > tolerance
    ? `the clock of ${computer.part.name} is off by ${formatDuration(error)}`
    : undefined;
}

export const KEEPS_POWER = 'keeps-power';

export function keepsPower(battery: Supply): Invariant {
  return {
    name: KEEPS_POWER,
    isVital: true,
    about: 'The battery feeds the bus',
    recoveryTime: hours(6),
    check: () => (battery.isOn ? undefined : 'the battery is flat'),
  };
}

export function staysDetumbled(
  space: Space,
  fastestDegPerS: number,
  recoveryTime: Microseconds,
): Invariant {
  return {
    name: 'stays-detumbled',
    about: `It turns at under ${fastestDegPerS}°/s`,
    recoveryTime,
    check() {
      const rate = degrees(norm(space.recentRateRadPerS));
      return rate < fastestDegPerS ? undefined : `it turns at ${rate.toFixed(1)}°/s`;
    },
  };
}
