import { type Microseconds, ms, seconds } from '../../core/time.js';
import { type Packet, qualify } from '../../ground/protocol.js';
import type { Waiver } from '../../spacecraft/campaign-plan.js';
import type { Step } from '../campaign/scenario.js';
import { isDetection, isFunctionName, WATCHDOG } from '../happenings.js';
import type { Lapse } from '../../spacecraft/invariants.js';
import { groundBehind } from '../judge/line.js';
import type { Pulse } from '../judge/pulse.js';
import { stageSteps } from '../judge/stage.js';
import { Waivers } from '../judge/waivers.js';
import { PASSING_WATCH, settlingTime, watchOfRow } from '../judge/watch-time.js';
import { findUnmet } from '../sheets/conditions.js';
import type { Failure } from '../sheets/fmea-sheet.js';
import type { Simulation } from '../../spacecraft/simulation.js';
import { LoggedFlight } from './logged-flight.js';

/** How long past the deadlines `expect` must go on holding. */
export const HOLD: Microseconds = seconds(60);
const FINEST_STEP = ms(50);
const MOST_STEPS = 20_000;

export interface RowSettings {
  readonly waivers: readonly Waiver[];
  /** In place of the usual time for a fault that lasts. */
  readonly watch?: Microseconds;
  /** True to fly on until the ground has heard of a detection, if a pass comes in that time. */
  readonly awaitsReport: boolean;
  readonly pulse?: Pulse;
}

/** One row's flight: its faults strike together at `origin`. */
export class RowFlight extends LoggedFlight {
  readonly steps: readonly Step[];
  readonly waivers: Waivers;
  /** The end of the time in which `expect` counts. */
  readonly holdEnd: Microseconds;
  /** Since when `expect` has held, or else how it falls short. */
  expected: Microseconds | string[];
  /** When the mission's own station first heard each event after the fault, by its name. */
  readonly heardAt = new Map<string, Microseconds>();

  constructor(
    simulation: Simulation,
    failure: Failure,
    origin: Microseconds,
    private readonly settings: RowSettings,
  ) {
    const steps = failure.faults.map((text): Step => ({ at: origin, verb: 'inject', text }));
    const waivers = new Waivers(simulation, settings.waivers);
    const judge = stageSteps(simulation, steps, (step, name) => waivers.note(step, name));
    super(simulation, judge, origin);
    const held = Math.max(failure.recoverWithin ?? 0, failure.detectWithin ?? 0) + HOLD;
    const lasting = Math.max(held, watchOfRow(simulation, origin, settings.watch));
    judge.times = { passing: Math.min(lasting, Math.max(held, PASSING_WATCH)), lasting };
    this.steps = steps;
    this.waivers = waivers;
    this.holdEnd = origin + held;
    this.expected = origin;
    if (failure.expect.length > 0) this.watchExpected(failure);
    if (settings.awaitsReport) this.listen();
  }

  fly(): void {
    this.runWhile(() => this.isOpen(), this.settings.pulse);
  }

  /** When a fault last struck, at or before `time`. That is `origin`, unless one repeats. */
  struckBefore(time: Microseconds): Microseconds {
    const since = Math.max(0, time - this.origin);
    const { active } = this.simulation.world.faults;
    return (
      this.origin + Math.max(0, ...active.map(({ every = Infinity }) => since - (since % every)))
    );
  }

  /** Whether it was a violation, and has not been over for long enough to count as over. */
  stays({ invariant, violation, until = Infinity }: Lapse): boolean {
    const isRecent = this.simulation.now - until < settlingTime(this.simulation);
    return violation !== undefined && (isRecent || invariant.recoveryTime === 0);
  }

  private isOpen(): boolean {
    const { judge, simulation, waivers } = this;
    const { openLapses } = simulation.invariants;
    if (judge.isWatching || openLapses.some((each) => waivers.isRunningOut(each, simulation.now)))
      return true;
    if (openLapses.some(({ violation, invariant }) => violation && judge.isVital(invariant)))
      return false;
    return judge.undecided.length > 0 || this.isSettling() || this.awaitsReport();
  }

  /** An invariant that has broken twice is not waited for again. */
  private isSettling(): boolean {
    return this.simulation.invariants.all.some((invariant) => {
      const isViolation = (lapse: Lapse): boolean =>
        lapse.invariant === invariant && !!lapse.violation;
      const only = this.judge.lapses.find(isViolation);
      const isOver = only?.until !== undefined && only === this.judge.lapses.findLast(isViolation);
      return isOver && invariant.recoveryTime > 0 && this.stays(only);
    });
  }

  private awaitsReport(): boolean {
    const { settings, simulation, origin, judge, happenings, heardAt } = this;
    if (!settings.awaitsReport || simulation.now >= origin + judge.times.lasting) return false;
    // No packet tells of a function.
    const detections = happenings.filter(
      (each) => each.at >= origin && isDetection(each) && !isFunctionName(each.name ?? ''),
    );
    return detections.length > 0 && !detections.some(({ name = '' }) => heardAt.has(name));
  }

  private watchExpected({ expect }: Failure): void {
    const { simulation, origin, holdEnd } = this;
    const { timeline } = simulation.world;
    const step = Math.max(FINEST_STEP, Math.ceil((holdEnd - origin) / MOST_STEPS));
    const look = (): void => {
      const unmet = findUnmet(simulation, expect);
      if (unmet.length > 0) this.expected = unmet;
      else if (typeof this.expected !== 'number') this.expected = simulation.now;
      if (simulation.now >= holdEnd) timeline.cancel(timer);
    };
    const timer = timeline.every(step, look, origin + step);
  }

  private listen(): void {
    const { simulation, origin, heardAt } = this;
    const { station } = simulation;
    const ground = station ? groundBehind(simulation, station) : simulation.ground;
    const hear = ({ node, meaning: { event } }: Packet): void => {
      if (!event || simulation.now < origin) return;
      const tellsOfWatchdog = Object.values(event.data).includes(WATCHDOG);
      const name = tellsOfWatchdog ? WATCHDOG : qualify(ground.protocol, node, event.type.name);
      if (!heardAt.has(name)) heardAt.set(name, simulation.now);
    };
    ground.packets.subscribe(hear);
    ground.replayed.subscribe(hear);
  }
}
