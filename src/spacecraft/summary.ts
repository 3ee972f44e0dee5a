import { type Json, presentNumber } from '../core/layout/index.js';
import { type Microseconds, toSeconds } from '../core/time.js';
import { type FirmwareUsage, firmwareUsage } from '../sim/cortex-m/inside/usage.js';
import type { Reset } from '../sim/world.js';
import type { Violation } from './invariants.js';
import type { SeenEvent, Simulation } from './simulation.js';

/** How a run has gone, fit for JSON. Each `at` is in seconds. */
export interface Summary {
  readonly mission: string;
  readonly seed: number;
  readonly simulatedSeconds: number;
  readonly traceHash: string;
  readonly mode: string;
  readonly resets: readonly Omit<Reset, 'error'>[];
  readonly events: readonly SeenEvent[];
  readonly violations: readonly Violation[];
  /** The invariants that do not hold at the end, and still have time to recover. */
  readonly lapsing: readonly string[];
  readonly omitted: number;
  /** As last reported to the ground; null if never. */
  readonly parameters: Readonly<Record<string, Json>>;
  readonly truth: Readonly<Record<string, Json>>;
  /** Present if a node runs firmware. */
  readonly firmware?: readonly FirmwareUsage[];
}

function inSeconds<Entry extends { at: Microseconds }>(entries: readonly Entry[]): Entry[] {
  return entries.map((entry) => ({ ...entry, at: toSeconds(entry.at) }));
}

export function summarise(simulation: Simulation): Summary {
  const { mission, world, ground, spacecraft, traceHash, omitted } = simulation;
  const listed = [...world.truth].filter(
    ([, { variableOf, measuredBy }]) => variableOf === undefined || measuredBy !== undefined,
  );
  const truth = listed.map(([name, fact]): [string, Json] => {
    const value = fact.read();
    return [name, typeof value === 'number' ? presentNumber(value) : value];
  });
  return {
    mission: mission.name,
    seed: world.seed,
    simulatedSeconds: toSeconds(world.now),
    traceHash,
    mode: spacecraft.mode(),
    resets: inSeconds(
      simulation.resets.map(({ at, node, cause, detail }) => ({ at, node, cause, detail })),
    ),
    events: inSeconds(simulation.events),
    violations: inSeconds(simulation.violations),
    lapsing: simulation.invariants.lapsing.map(({ invariant }) => invariant.name),
    omitted,
    parameters: ground.shown,
    truth: Object.fromEntries(truth),
    firmware: firmwareUsage(world),
  };
}
