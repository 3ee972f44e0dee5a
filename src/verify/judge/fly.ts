import { InputError, messageOf } from '../../core/errors.js';
import { type Microseconds, seconds } from '../../core/time.js';
import type { Waiver } from '../../spacecraft/campaign-plan.js';
import type { Scenario, Step } from '../campaign/scenario.js';
import type { Lapse, Violation } from '../../spacecraft/invariants.js';
import type { Simulation } from '../../spacecraft/simulation.js';
import { type Pulse, runBeating, SIMULATOR_RUNS } from './pulse.js';
import { stageScenario } from './stage.js';
import { type Excuse, Waivers, withoutWaived } from './waivers.js';

const SLICE = seconds(5);

export interface Outcome {
  /** The first that no waiver excuses. The flight stops soon after it. */
  readonly violation: Violation | undefined;
  /** What that came from: the scenario, less any waived steps that it did not need. */
  readonly scenario: Scenario;
  /** The waivers that excused something, the invariants that they excused, and for how long. */
  readonly waiversMet: ReadonlySet<Waiver>;
  readonly waived: readonly string[];
  readonly waivedTime: Microseconds;
  readonly taken: readonly Step[];
}

/** The time in which any of them was open. They are in the order in which they began. */
function timeCovered(lapses: readonly Lapse[], now: Microseconds): Microseconds {
  let [total, reached] = [0, 0];
  for (const { since, until = now } of lapses) {
    total += Math.max(0, until - Math.max(since, reached));
    reached = Math.max(reached, until);
  }
  return total;
}

/** Runs until the first violation that has no excuse, or until nothing is left to decide. */
function flyOnce(
  simulation: Simulation,
  scenario: Scenario,
  declared: readonly Waiver[],
  pulse?: Pulse,
): Pick<Outcome, 'violation' | 'taken' | 'waived' | 'waivedTime'> & { readonly excuses: Excuse[] } {
  const taken: Step[] = [];
  const waivers = new Waivers(simulation, declared);
  pulse?.step({ ...scenario, steps: [] });
  const judge = stageScenario(simulation, scenario.steps, (step, name) => {
    taken.push(step);
    waivers.note(step, name);
    pulse?.step({ ...scenario, steps: taken });
  });
  const violated = new Set<Lapse>();
  simulation.invariants.violations.subscribe(() => {
    for (const lapse of simulation.invariants.openLapses) if (lapse.violation) violated.add(lapse);
  });
  const findViolation = (): Violation | undefined => {
    const { now } = simulation;
    for (const lapse of violated) {
      const { violation, until } = lapse;
      if (violation && waivers.of(lapse, now).length === 0) {
        const wasExcused = waivers.at(violation.at, lapse.invariant).length > 0;
        return wasExcused ? { ...violation, at: until ?? now } : violation;
      }
      if (until !== undefined) violated.delete(lapse);
    }
    return undefined;
  };
  // What is undecided under a waiver is not flown to its end, and counts as waived.
  const excusesOfUndecided = (): Excuse[][] =>
    judge.undecided.map((name) => waivers.at(simulation.now, { name, recoveryTime: 0 }));
  const isOpen = (): boolean =>
    simulation.now < scenario.duration ||
    judge.isWatching ||
    excusesOfUndecided().some((excuses) => excuses.length === 0) ||
    simulation.invariants.openLapses.some((lapse) => waivers.isRunningOut(lapse, simulation.now));

  let violation: Violation | undefined;
  try {
    while (!violation && isOpen()) {
      runBeating(simulation, SLICE, pulse);
      violation = findViolation();
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    violation = { at: simulation.now, invariant: SIMULATOR_RUNS, detail: messageOf(error) };
  }
  if (violation) return { violation, taken, excuses: [], waived: [], waivedTime: 0 };
  const { now } = simulation;
  const { undecided } = judge;
  const waived = judge.lapses.filter(
    ({ violation, until, invariant }) =>
      violation ?? (until === undefined && undecided.includes(invariant.name)),
  );
  const excuses = [
    ...waived.map((lapse) => waivers.of(lapse, now)),
    ...excusesOfUndecided(),
  ].flat();
  const names = new Set([...waived.map(({ invariant }) => invariant.name), ...undecided]);
  return { violation, taken, excuses, waived: [...names], waivedTime: timeCovered(waived, now) };
}

/**
 * Flies a scenario to its end, and on until the effects of its faults have had time to show. If a
 * waiver has excused anything, it is flown again without the waived steps, and must be clean then.
 */
export function flyScenario(
  simulation: Simulation,
  scenario: Scenario,
  declared: readonly Waiver[],
  pulse?: Pulse,
): Outcome {
  const { excuses, ...flown } = flyOnce(simulation, scenario, declared, pulse);
  const waiversMet = new Set(excuses.map(({ waiver }) => waiver));
  if (excuses.length === 0) return { ...flown, scenario, waiversMet };
  const rest = { ...scenario, steps: withoutWaived(scenario.steps, excuses) };
  const again = flyScenario(simulation.afresh(), rest, declared, pulse);
  if (again.violation) return again;
  return { ...flown, scenario, waiversMet: new Set([...waiversMet, ...again.waiversMet]) };
}
