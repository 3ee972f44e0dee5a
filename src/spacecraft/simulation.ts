import type { Elements } from '../astro/elements.js';
import type { Station } from '../astro/station.js';
import { Digest } from '../core/digest.js';
import { InputError, lookUp } from '../core/errors.js';
import type { Scalar } from '../core/layout/index.js';
import { DEFAULT_SEED } from '../core/random.js';
import { type Duration, type Microseconds, toMicroseconds } from '../core/time.js';
import type { Timeline } from '../core/timeline.js';
import { parseUtc, type UnixTime } from '../core/utc.js';
import type { GroundLink } from '../ground/ground.js';
import type { Operations, Tracking } from '../ground/operations.js';
import { ModemTerminal } from '../ground/radio/modem-terminal.js';
import type { RadioSecurity } from '../ground/radio/terminal.js';
import { type Reset, World } from '../sim/world.js';
import { InvariantWatch, type Violation } from './invariants.js';
import type { Mission, Spacecraft } from './mission.js';
import { compilePolicy, type HeldAction } from '../ground/sheets/policy.js';
import { groundOnEither, UNPLUGGED } from './radio-ground.js';
import { type MonitorSheet, monitorSheetOf } from '../ground/sheets/monitor-sheet.js';
import { TimedGround } from '../ground/timed-ground.js';

export const DEFAULT_START = parseUtc('2027-01-01T00:00:00Z');
/** Each list of a run keeps this many entries, the earliest, and counts the rest. */
const LONGEST_HISTORY = 100_000;

export interface SimulationOptions {
  /** 0 to 2³² − 1. */
  readonly seed?: number;
  /** The name of one of the mission's sheets, or a sheet that has been read. */
  readonly monitors?: string | MonitorSheet;
  /** The date at time zero. */
  readonly start?: UnixTime;
  /** For a mission in orbit. */
  readonly elements?: Elements;
  /** For a mission in orbit: a ground station in place of its own. */
  readonly station?: Station;
  /** True to start a mission in orbit with deployment and detumbling over. */
  readonly isCommissioned?: boolean;
  /** For a mission with a radio. Without it, commands are signed with the demo key. */
  readonly radioSecurity?: RadioSecurity;
  /** True to start with the umbilical unplugged, so that the ground has only the passes. */
  readonly isRadioOnly?: boolean;
  /** False to have firmware run every turn of a loop that only waits. The history is the same. */
  readonly skipsWaiting?: boolean;
}

export interface SeenEvent {
  readonly at: Microseconds;
  readonly node: string;
  readonly name: string;
}

/** One mission flying in virtual time, with a ground on its umbilical, or else on its radio. */
export class Simulation implements Operations {
  readonly world: World;
  readonly spacecraft: Spacecraft;
  readonly ground: TimedGround;
  /** Present if the mission has a radio. */
  readonly station: ModemTerminal | undefined;
  readonly invariants: InvariantWatch;
  readonly monitors: MonitorSheet;
  /** The commands of the monitor sheet, as they lie on board. */
  readonly actions: readonly HeldAction[];
  readonly resets: Reset[] = [];
  readonly events: SeenEvent[] = [];
  readonly violations: Violation[] = [];
  /** How many entries the three lists had no room for. */
  omitted = 0;

  constructor(
    readonly mission: Mission,
    private readonly options: SimulationOptions = {},
  ) {
    const {
      seed = DEFAULT_SEED,
      start = DEFAULT_START,
      monitors,
      elements,
      radioSecurity,
      isCommissioned = false,
    } = options;
    if ((elements ?? options.station) && mission.isInOrbit !== true)
      throw new InputError(`${mission.name} flies no orbit`);
    if (seed !== seed >>> 0)
      throw new InputError(`the seed ${seed} is not a whole number from 0 to 4294967295`);
    this.monitors = monitorSheetOf(mission, monitors);

    const protocol = mission.createProtocol();
    const { actions, policyOf } = compilePolicy(protocol, this.monitors);
    const world = (this.world = new World(seed, start));
    this.spacecraft = mission.build(world, {
      policyOf,
      elements,
      station: options.station,
      isCommissioned,
      radioSecurity,
      skipsWaiting: options.skipsWaiting,
    });
    const { umbilical, radio } = this.spacecraft.links;
    const station = (this.station = radio instanceof ModemTerminal ? radio : undefined);
    const groundOn = (link: GroundLink): TimedGround =>
      new TimedGround(protocol, link, world.timeline);
    this.ground = station
      ? groundOnEither(world, { umbilical, station }, groundOn)
      : groundOn(umbilical);
    if (options.isRadioOnly === true) {
      if (!station) throw new InputError(`${mission.name} has no radio`);
      this.inject(UNPLUGGED);
    }
    this.actions = actions;
    for (const { compiled } of actions) this.ground.expectStored(compiled);
    this.invariants = new InvariantWatch(world, this.spacecraft.invariants(this.ground));

    world.resets.subscribe((reset) => this.keep(this.resets, reset));
    this.invariants.violations.subscribe((violation) => this.keep(this.violations, violation));
    this.ground.packets.subscribe(({ node, meaning: { event } }) => {
      if (event) this.keep(this.events, { at: world.now, node, name: event.type.name });
    });
  }

  get now(): Microseconds {
    return this.world.now;
  }

  get timeline(): Timeline {
    return this.world.timeline;
  }

  /** The date at time zero. */
  get start(): UnixTime {
    return this.world.start;
  }

  get tracking(): Tracking | undefined {
    const { orbit } = this.spacecraft;
    return orbit && { elements: orbit.space.orbit.elements, station: orbit.station };
  }

  /** Equal for two runs only if they had the same history. */
  get traceHash(): string {
    const { trace, faultTrace } = this.world;
    return new Digest().addText(trace.toHex()).addText(faultTrace.toHex()).toHex();
  }

  /** The same satellite and seed at time zero, to fly beside this one. */
  afresh(): Simulation {
    return new Simulation(this.mission, { ...this.options, monitors: this.monitors });
  }

  run(duration: Duration): void {
    this.world.timeline.runUntil(this.now + toMicroseconds(duration));
  }

  /** Runs until `condition` holds, or for `limit`. Says whether it held. */
  runUntil(condition: () => boolean, limit: Duration): boolean {
    if (!condition()) this.world.timeline.runUntil(this.now + toMicroseconds(limit), condition);
    return condition();
  }

  /** Breaks a part, as in `sensor1.offset by=-30 until=power-cycle`: now, or at a time from the start. */
  inject(fault: string, at?: Duration): void {
    const { faults, timeline } = this.world;
    const injection = faults.parse(fault);
    if (at === undefined) faults.inject(injection);
    else timeline.at(toMicroseconds(at), () => faults.inject(injection));
  }

  /** Ends a fault, or all the faults of a part. */
  mend(faultOrPart: string): void {
    this.world.faults.mend(faultOrPart);
  }

  truth(name: string): Scalar {
    return lookUp('truth', name, this.world.truth).read();
  }

  private keep<Entry>(list: Entry[], entry: Entry): void {
    if (list.length < LONGEST_HISTORY) list.push(entry);
    else this.omitted++;
  }
}
