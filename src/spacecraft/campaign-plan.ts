import type { Random } from '../core/random.js';
import type { Microseconds } from '../core/time.js';
import type { World } from '../sim/world.js';
import type { Invariant } from './invariants.js';
import type { TimedGround } from '../ground/timed-ground.js';
import type { CommandRecord } from '../ground/tracker.js';

/** A satellite in flight, as the ground's work sees it. */
export interface Flight {
  readonly world: World;
  readonly ground: TimedGround;
}

/** How a campaign draws some faults, where the usual way does not suit them. */
export interface FaultRule {
  /**
   * For a fault that nothing on board ends. A `passing` one is an outage of up to a minute, and
   * liveness waits for its end. Unless told otherwise: `passing` for power cuts, the umbilical and
   * the environment, `either` for other lines and buses, and `permanent` for all else.
   */
  readonly lasts?: 'passing' | 'permanent' | 'either';
  /** What is physically plausible, by argument. Without it, all that the argument can hold. */
  readonly args?: Readonly<Record<string, readonly [least: number, most: number]>>;
  /** For a fault that is over at once, or that something on board ends: one in four then repeats. */
  readonly every?: readonly [least: Microseconds, most: Microseconds];
  /** For `fmea`: true for a fault that matters only before deployment, and so is tried at ejection. */
  readonly isOfEjection?: boolean;
}

/** What the design is known not to survive. The faults still strike, and all else is still judged. */
export interface Waiver {
  /**
   * Names of faults, commands or activities, with `*` for any letters. Any one entry is enough;
   * `a + b` needs both in the run.
   */
  readonly after: readonly string[];
  /** Only steps before this time count. */
  readonly before?: Microseconds;
  /** True if the harm outlasts the fault. Else a fault that has ended soon excuses nothing. */
  readonly isPermanent?: boolean;
  /** The invariants that may then be broken. */
  readonly breaks: readonly string[];
  /** Why no software could help, or why the design is left so. Reports print it. */
  readonly why: string;
}

/** For the invariant `takes-commands`. */
export interface Probe {
  /** Whenever the judge calls, each must complete in this time. */
  readonly commands: readonly string[];
  readonly within: Microseconds;
  /** An invariant without which no answer can be asked for, such as that the battery holds. */
  readonly needs?: string;
  /** What counts as an answer. That the command has completed, unless given. */
  readonly isAnswered?: (record: CommandRecord) => boolean;
  /** For `keeps-its-link`: how long a fault may leave the radio unusable. 25 h unless given. */
  readonly longestRadioOutage?: Microseconds;
  /** Makes the test of whether it is meant not to transmit. Then the judge calls by the umbilical. */
  readonly isSilent?: (flight: Flight) => () => boolean;
}

/** What a mission tells the judge beyond its faults and dictionary. All of it may be left out. */
export interface CampaignPlan {
  /** How long a run is, unless `--for` says: 30 min. It goes on while a recovery is under way. */
  readonly duration?: Microseconds;
  /** By the fault's name, with `*` for any letters. Where several match, the last wins. */
  readonly faults?: Readonly<Record<string, FaultRule>>;
  /**
   * Command lines that an operator may send at any moment without breaking an invariant. Simple
   * arguments that are left out are drawn at random.
   */
  readonly commands?: readonly (string | ((random: Random) => string))[];
  /** Work of the ground that takes more than one command, by name. Each starts it, and returns. */
  readonly activities?: Readonly<Record<string, (flight: Flight) => void>>;
  /** Unless given, it is `ping` within 1 min, if there is such a command. */
  readonly probe?: Probe;
  /** Checked by the judge only, beside those that the mission always has. */
  readonly invariants?: (flight: Flight) => readonly Invariant[];
  readonly limits?: readonly Waiver[];
}

/** For a waiver's `after`. A switch that cannot be opened cannot end the latch-up that trips it. */
export const staysOff = (powerSwitch: string): string[] => [
  `${powerSwitch}.stuck-off`,
  `${powerSwitch}.stuck-on + ${powerSwitch}.latch-up`,
];
