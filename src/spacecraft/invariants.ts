import { type Microseconds, minutes, ms } from '../core/time.js';
import { Topic } from '../core/topic.js';
import type { World } from '../sim/world.js';

export const CHECK_PERIOD = ms(500);
/** Between the beats on which reports go out, so that each is seen. */
const FIRST_CHECK_AT = ms(100);

/** However many faults follow one another, no lapse is excused for longer. */
const longestLapse = ({ recoveryTime }: Invariant): Microseconds => 2 * recoveryTime + minutes(10);

/** What a design must keep true, judged against the simulator's truth. */
export interface Invariant {
  readonly name: string;
  readonly about: string;
  /** How long it may be broken after the start, or after a fault begins or ends. 0 for never. */
  readonly recoveryTime: Microseconds;
  /** True if the satellite is lost while this stays broken, as it is without power. */
  readonly isVital?: boolean;
  /** Says what is wrong at this moment, if anything. It must change nothing in the world. */
  check(): string | undefined;
}

export interface Violation {
  readonly at: Microseconds;
  readonly invariant: string;
  readonly detail: string;
}

/** A stretch in which an invariant did not hold, and which ended in time. */
export interface Recovery {
  readonly invariant: string;
  /** Not counting an outage. */
  readonly after: Microseconds;
}

/** An unbroken stretch in which an invariant does not hold. It fills in as the flight goes on. */
export interface Lapse {
  readonly invariant: Invariant;
  readonly since: Microseconds;
  /** What was wrong at its start. */
  readonly detail: string;
  until: Microseconds | undefined;
  /** Present once it has outlasted the recovery time. */
  violation: Violation | undefined;
}

interface Watched {
  readonly invariant: Invariant;
  lapse: Lapse | undefined;
}

/** Checks a mission's invariants throughout a run. Each lapse is at most one violation. */
export class InvariantWatch {
  /** Each as it begins. */
  readonly lapses = new Topic<Lapse>();
  readonly violations = new Topic<Violation>();
  /** The name of each invariant that holds again after a violation. */
  readonly restored = new Topic<string>();
  readonly recoveries = new Topic<Recovery>();
  private readonly watched: Watched[] = [];
  private disturbedUntil: Microseconds = 0;
  private outageUntil: Microseconds = 0;
  private longestOutage: Microseconds = 0;

  constructor(
    private readonly world: World,
    invariants: readonly Invariant[],
  ) {
    for (const invariant of invariants) this.add(invariant);
    world.faults.changes.subscribe(() => this.disturb());
    world.timeline.every(CHECK_PERIOD, () => this.check(), FIRST_CHECK_AT);
  }

  get all(): Invariant[] {
    return this.watched.map(({ invariant }) => invariant);
  }

  /** As of the last check. */
  get openLapses(): Lapse[] {
    return this.watched.flatMap(({ lapse }) => lapse ?? []);
  }

  /** Those that have time left to recover. */
  get lapsing(): Lapse[] {
    return this.openLapses.filter(({ violation }) => !violation);
  }

  add(invariant: Invariant): void {
    this.watched.push({ invariant, lapse: undefined });
  }

  /** Recovery times count anew: from now, or from the end of an outage that begins now. */
  disturb(outage: Microseconds = 0): void {
    this.disturbedUntil = Math.max(this.disturbedUntil, this.world.now + outage);
    this.longestOutage = Math.max(this.longestOutage, outage);
    if (outage > 0) this.outageUntil = this.disturbedUntil;
  }

  /** What is wrong at this moment, whether or not there is still time to recover. */
  problems(): string[] {
    return this.all.flatMap((invariant) => {
      const detail = invariant.check();
      return detail === undefined ? [] : [`${invariant.name} is broken: ${detail}`];
    });
  }

  private check(): void {
    for (const entry of this.watched) {
      const detail = entry.invariant.check();
      if (detail !== undefined) this.noteBroken(entry.lapse ?? this.begin(entry, detail), detail);
      else if (entry.lapse) this.noteHolding(entry, entry.lapse);
    }
  }

  private begin(entry: Watched, detail: string): Lapse {
    const { invariant } = entry;
    const since = this.world.now;
    entry.lapse = { invariant, since, detail, until: undefined, violation: undefined };
    this.lapses.publish(entry.lapse);
    return entry.lapse;
  }

  private noteBroken(lapse: Lapse, detail: string): void {
    const { now } = this.world;
    const { invariant } = lapse;
    const isExcused =
      invariant.recoveryTime > 0 &&
      now - this.disturbedUntil < invariant.recoveryTime &&
      now - lapse.since < this.longestOutage + longestLapse(invariant);
    if (isExcused || lapse.violation) return;
    lapse.violation = { at: now, invariant: invariant.name, detail };
    this.violations.publish(lapse.violation);
  }

  private noteHolding(entry: Watched, lapse: Lapse): void {
    const { name: invariant } = entry.invariant;
    const after = this.world.now - Math.max(lapse.since, this.outageUntil);
    lapse.until = this.world.now;
    entry.lapse = undefined;
    if (lapse.violation) this.restored.publish(invariant);
    else if (after > 0) this.recoveries.publish({ invariant, after });
  }
}
