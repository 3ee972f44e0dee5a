import { InputError } from '../core/errors.js';
import { mean } from '../core/statistics.js';
import { formatDuration, type Microseconds } from '../core/time.js';
import { findOverload, loadsOf, type Slot, type Timetable } from '../flight/kernel/timetable.js';
import type { TimedNode } from '../sim/slot-times.js';
import type { Simulation } from '../spacecraft/simulation.js';

/** A slot with what the measuring run found. The times are NaN if it never ran. */
interface MeasuredSlot extends Slot {
  readonly runs: number;
  readonly shortest: Microseconds;
  readonly mean: Microseconds;
  readonly longest: Microseconds;
}

export interface NodeSchedule {
  readonly node: string;
  readonly table: Timetable;
  readonly slots: readonly MeasuredSlot[];
  /** For each tick of the hyperperiod: were each slot at its longest, and at its worst case. */
  readonly measuredLoads: readonly Microseconds[];
  readonly allowedLoads: readonly Microseconds[];
  /** The share of all time for which the processor is busy. */
  readonly meanLoad: number;
  /** Why the table must not fly. */
  readonly findings: readonly string[];
}

export interface ScheduleStudy {
  readonly mission: string;
  readonly measuredFor: Microseconds;
  readonly passed: boolean;
  readonly nodes: readonly NodeSchedule[];
}

function findingsOn({ name, runs, shortest, longest, best, worst }: MeasuredSlot): string[] {
  const against = (took: Microseconds, side: string, limit: Microseconds): string =>
    `${name} took ${formatDuration(took)}, ${side} case of ${formatDuration(limit)}`;
  return [
    ...(runs === 0 ? [`${name} never ran, so it was not measured`] : []),
    ...(shortest < best ? [against(shortest, 'under its best', best)] : []),
    ...(longest > worst ? [against(longest, 'over its worst', worst)] : []),
  ];
}

function scheduleOf(node: string, { table, times }: TimedNode): NodeSchedule {
  const slots = table.slots.map((slot): MeasuredSlot => {
    const measured = times.get(slot.name);
    const { runs = 0, shortest = NaN, longest = NaN, total = NaN } = measured?.runs ? measured : {};
    return { ...slot, runs, shortest, longest, mean: total / runs };
  });
  const timeOf = (key: 'mean' | 'longest') => {
    const byName = new Map(slots.map((slot) => [slot.name, slot[key] || 0]));
    return ({ name }: Slot): Microseconds => byName.get(name) ?? 0;
  };
  const overload = findOverload(table, timeOf('longest'));
  return {
    node,
    table,
    slots,
    measuredLoads: loadsOf(table, timeOf('longest')),
    allowedLoads: loadsOf(table, ({ worst }) => worst),
    meanLoad: mean(loadsOf(table, timeOf('mean'))) / table.tick,
    findings: [...(overload === undefined ? [] : [overload]), ...slots.flatMap(findingsOn)],
  };
}

/** Flies with the execution-time guards out of action, and holds what it saw against each table. */
export function studySchedule(simulation: Simulation, measuredFor: Microseconds): ScheduleStudy {
  const { mission, world } = simulation;
  if (world.timedNodes.size === 0)
    throw new InputError(`${mission.name} has no time-triggered node`);
  for (const timed of world.timedNodes.values()) timed.isMeasuring = true;
  simulation.run(measuredFor);
  const nodes = [...world.timedNodes].map(([node, timed]) => scheduleOf(node, timed));
  const passed = nodes.every(({ findings }) => findings.length === 0);
  return { mission: mission.name, measuredFor, passed, nodes };
}
