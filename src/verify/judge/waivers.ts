import type { Microseconds } from '../../core/time.js';
import type { Waiver } from '../../spacecraft/campaign-plan.js';
import { matches, patternsOf } from '../campaign/rules.js';
import { nameOf, type Step } from '../campaign/scenario.js';
import { CHECK_PERIOD, type Invariant, type Lapse } from '../../spacecraft/invariants.js';
import type { Simulation } from '../../spacecraft/simulation.js';

/** A waiver that applies, and the steps by which it does. */
export interface Excuse {
  readonly waiver: Waiver;
  readonly steps: readonly Step[];
}

interface Taken {
  readonly step: Step;
  readonly name: string;
  /** For a command, or a fault that is over at once, the step's own time. */
  endedAt: Microseconds;
}

/** Knows which of a flight's steps were in force when, and so what the waivers can excuse. */
export class Waivers {
  private readonly taken: Taken[] = [];

  constructor(
    { world }: Simulation,
    private readonly waivers: readonly Waiver[],
  ) {
    const inForce = new Map<string, Taken>();
    world.faults.changes.subscribe(({ injection: { fault }, isStart }) => {
      const entry = isStart ? this.taken.at(-1) : inForce.get(fault.name);
      if (entry?.name !== fault.name || fault.options.momentary === true) return;
      entry.endedAt = isStart ? Infinity : world.now;
      inForce.set(fault.name, entry);
    });
  }

  /** Call it just before the step is taken. `name` is its fault's own spelling, if it has one. */
  note(step: Step, name = nameOf(step)): void {
    this.taken.push({ step, name, endedAt: step.at });
  }

  /** What allows an invariant to be broken at that time. Whether it is the cause, a second flight tells. */
  at(
    time: Microseconds,
    { name, recoveryTime }: Pick<Invariant, 'name' | 'recoveryTime'>,
  ): Excuse[] {
    // An invariant of safety is seen to break only at the next check.
    const lingers = recoveryTime || CHECK_PERIOD + 1;
    return this.waivers.flatMap((waiver) => {
      const { after, before = Infinity, breaks, isPermanent = false } = waiver;
      if (!breaks.includes(name)) return [];
      const counting = this.taken.filter(
        ({ step, endedAt }) =>
          step.at < before && step.at <= time && (isPermanent || time < endedAt + lingers),
      );
      const steps = after.flatMap((entry) => {
        const found = patternsOf(entry).map((pattern) =>
          counting.filter((each) => matches(pattern, each.name)),
        );
        return found.every((each) => each.length > 0) ? found.flat().map(({ step }) => step) : [];
      });
      return steps.length > 0 ? [{ waiver, steps }] : [];
    });
  }

  /** Whether a violation that goes on is excused only for the recovery from a fault that has ended. */
  isRunningOut(lapse: Lapse, now: Microseconds): boolean {
    const { name, recoveryTime } = lapse.invariant;
    const isExcused = recoveryTime > 0 && !!lapse.violation && this.of(lapse, now).length > 0;
    return isExcused && this.at(now, { name, recoveryTime: 0 }).length === 0;
  }

  /** Empty unless the lapse is excused for all the time that it has been a violation, up to `now`. */
  of({ invariant, violation, until }: Lapse, now: Microseconds): Excuse[] {
    const first = this.at(violation?.at ?? now, invariant);
    // One of safety has been broken once and for all.
    if (first.length === 0 || invariant.recoveryTime === 0) return first;
    const last = this.at(until === undefined ? now : until - CHECK_PERIOD, invariant);
    return last.length === 0 ? [] : [...first, ...last];
  }
}

export const withoutWaived = (steps: readonly Step[], excuses: readonly Excuse[]): Step[] =>
  steps.filter((step) => !excuses.some((excuse) => excuse.steps.includes(step)));
