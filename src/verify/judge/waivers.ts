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
  /** One, unless it repeats. That of a command, or of a fault that is over at once, has no length. */
  readonly occurrences: { readonly from: Microseconds; to: Microseconds }[];
}

/** Knows which of a flight's steps were in force when, and so what the waivers can excuse. */
export class Waivers {
  private readonly taken: Taken[] = [];

  constructor(
    private readonly simulation: Simulation,
    private readonly waivers: readonly Waiver[],
  ) {
    const { world } = simulation;
    const injected = new Map<string, Taken>();
    world.faults.changes.subscribe(({ injection: { fault }, isStart, isRepeat }) => {
      const entry = isStart && isRepeat !== true ? this.taken.at(-1) : injected.get(fault.name);
      if (entry?.name !== fault.name) return;
      injected.set(fault.name, entry);
      const { occurrences } = entry;
      if (isRepeat === true) occurrences.push({ from: world.now, to: world.now });
      const latest = occurrences.at(-1);
      if (latest && fault.options.momentary !== true) latest.to = isStart ? Infinity : world.now;
    });
  }

  /** Call it just before the step is taken. `name` is its fault's own spelling, if it has one. */
  note(step: Step, name = nameOf(step)): void {
    this.taken.push({ step, name, occurrences: [{ from: step.at, to: step.at }] });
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
      const counting = this.taken.filter(({ step, occurrences }) => {
        const latest = occurrences.findLast(({ from }) => from <= time);
        return (
          step.at < before && latest !== undefined && (isPermanent || time < latest.to + lingers)
        );
      });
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
    // One that repeats may renew its excuse for ever.
    if (this.simulation.world.faults.isAnyRepeating) return false;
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
