import type { Microseconds } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import type { Injection } from '../../sim/faults.js';
import { Timer } from '../../core/timeline.js';
import { ruleOf } from '../campaign/rules.js';
import type { Invariant, Lapse } from '../../spacecraft/invariants.js';
import { KEEPS_POWER } from '../../spacecraft/invariant-checks.js';
import type { Simulation } from '../../spacecraft/simulation.js';
import { Caller, probeOf, TAKES_COMMANDS } from './caller.js';
import { keepsItsLink, neverThrows } from './common-invariants.js';
import { LONGEST_DRAIN, watchDrain } from './drain.js';
import { PASSING_WATCH, watchOfRun, type WatchTimes } from './watch-time.js';

/** What a step means for the judge's clocks. Both count from the step. */
export interface Disturbance {
  /** Nothing is asked of the satellite for so long. */
  readonly outage: Microseconds;
  /** Until its faults end by the clock. */
  readonly timed: Microseconds;
}

export const NO_OUTAGE: Disturbance = { outage: 0, timed: 0 };

export function disturbanceOf({ mission }: Simulation, { fault, until }: Injection): Disturbance {
  if (typeof until !== 'number') return NO_OUTAGE;
  const { lasts = 'permanent' } = ruleOf(mission.campaign ?? {}, fault);
  return { outage: lasts === 'permanent' ? 0 : until, timed: until };
}

/**
 * Watches one flight, the same way for `verify`, `fmea`, `campaign` and a replay. It adds the
 * invariants that every mission must keep, calls the satellite after each disturbance, stays silent
 * while the effects can show, and then calls once more.
 */
export class Judge {
  readonly caller: Caller;
  /** In the order in which they began. */
  readonly lapses: Lapse[] = [];
  /** The closing call is about to be made. */
  readonly closing = new Topic();
  /** It may be changed until the first disturbance. */
  times: WatchTimes;
  private readonly isDraining: () => boolean;
  private readonly needs: string | undefined;
  private readonly callTimer = new Timer(() => this.call());
  private readonly watchTimer = new Timer(() => this.look());
  private calledAt: Microseconds = -Infinity;
  private calmFrom: Microseconds = 0;
  /** Infinite while the closing call is still to come. */
  private closedAt: Microseconds = Infinity;

  /** For a flight that has not begun. */
  constructor(private readonly simulation: Simulation) {
    const { mission, world, invariants } = simulation;
    const probe = probeOf(simulation);
    const own = mission.campaign?.invariants?.(simulation) ?? [];
    for (const invariant of [neverThrows(world), ...own]) invariants.add(invariant);
    this.times = { passing: PASSING_WATCH, lasting: watchOfRun(simulation) };
    this.caller = new Caller(simulation, probe, mission.campaign?.probe === undefined);
    if (probe.commands.length > 0) invariants.add(this.caller.invariant);
    if (world.radioPath) invariants.add(keepsItsLink(world, world.radioPath, probe));
    this.needs = probe.needs;
    this.isDraining = watchDrain(simulation);
    invariants.lapses.subscribe((lapse) => this.lapses.push(lapse));
    world.faults.changes.subscribe(({ injection, isRepeat }) => {
      if (isRepeat === true) invariants.disturb(disturbanceOf(simulation, injection).outage);
    });
  }

  /** Whether the closing call is still to come. */
  get isWatching(): boolean {
    return this.closedAt === Infinity;
  }

  /** The invariants that may yet break or recover, so that the flight must go on. */
  get undecided(): string[] {
    const { world, invariants, now } = this.simulation;
    // A fault that repeats brings new lapses for ever.
    const latest = world.faults.isAnyRepeating ? this.closedAt : Infinity;
    const isDraining =
      now < this.calmFrom + LONGEST_DRAIN && this.faultLasts() && this.isDraining();
    return [
      ...invariants.lapsing
        .filter(({ since }) => since <= latest)
        .map(({ invariant }) => invariant.name),
      ...(this.caller.isWaiting ? [TAKES_COMMANDS] : []),
      ...(isDraining ? [KEEPS_POWER] : []),
    ];
  }

  isVital({ name, isVital }: Invariant): boolean {
    return isVital === true || name === this.needs;
  }

  /** A fault strikes now, or the ground does something. The watch begins anew. */
  disturb({ outage, timed }: Disturbance): void {
    const { world, invariants } = this.simulation;
    const { now, timeline } = world;
    invariants.disturb(outage);
    // One call serves a burst of steps. None is put off, or a stream of faults would never be tried.
    const callAt = Math.max(now + outage, this.calledAt + this.caller.invariant.recoveryTime);
    const isSet = this.callTimer.index >= 0;
    timeline.set(this.callTimer, isSet ? Math.max(this.callTimer.at, callAt) : callAt);
    this.calmFrom = Math.max(this.calmFrom, now + timed);
    this.closedAt = Infinity;
    timeline.set(this.watchTimer, this.calmFrom + this.times.passing);
  }

  private faultLasts(): boolean {
    return this.simulation.world.faults.active.length > 0;
  }

  private call(): void {
    this.calledAt = this.simulation.now;
    this.caller.call();
  }

  private look(): void {
    const { now, timeline } = this.simulation.world;
    const closesAt = this.calmFrom + this.times.lasting;
    if (now < closesAt && this.faultLasts()) {
      timeline.set(this.watchTimer, closesAt);
      return;
    }
    if (this.isWatching) this.closing.publish();
    this.closedAt = Math.min(this.closedAt, now);
    this.call();
    timeline.set(this.watchTimer, now + this.times.lasting);
  }
}
