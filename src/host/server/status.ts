import type { Microseconds } from '../../core/time.js';
import { OUTSIDE_MODE } from '../../spacecraft/outside.js';
import type { ServerStatus, Values } from './api.js';
import type { ServerContext } from './context.js';

export function statusOf({ operations, simulation, pacer, recorder }: ServerContext): ServerStatus {
  const { ground, now } = operations;
  const broken: Record<string, string> = {};
  const settling: Record<string, string> = {};
  for (const invariant of simulation?.invariants.all ?? []) {
    const detail = invariant.check();
    if (detail !== undefined)
      (now < invariant.recoveryTime ? settling : broken)[invariant.name] = detail;
  }
  return {
    at: recorder.now,
    elapsed: now,
    speed: pacer.speed === Infinity ? 'max' : pacer.speed,
    paused: pacer.isPaused,
    mode: simulation?.spacecraft.mode() ?? OUTSIDE_MODE,
    clocks: Object.fromEntries(
      [...recorder.clockLeads].map(([node, lead]) => [node, recorder.now + lead]),
    ),
    health: Object.fromEntries(
      [...(simulation?.world.parts ?? [])].map(([name, part]) => [name, part.health]),
    ),
    faults: (simulation?.world.faults.active ?? []).map(({ fault, text }) => ({
      name: fault.name,
      text,
    })),
    broken,
    settling,
    counts: ground.counts,
    monitorRevision: recorder.monitors.revision,
    archiveFailure: recorder.trouble,
  };
}

/** The latest values, of those that came later than `since` into the run. */
export function valuesOf(
  { operations, recorder }: ServerContext,
  since: Microseconds = -1,
): Values {
  return Object.fromEntries(
    [...operations.ground.readings]
      .filter(([, reading]) => reading.receivedAt > since)
      .map(([name, reading]) => [
        name,
        { value: reading.shown, at: recorder.timeOf(reading.receivedAt) },
      ]),
  );
}
