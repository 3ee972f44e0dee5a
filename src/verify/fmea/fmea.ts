import { Random } from '../../core/random.js';
import { formatCall, plural } from '../../core/text.js';
import { formatDuration, type Microseconds, minutes } from '../../core/time.js';
import { type FirmwareUsage, mergeUsage } from '../../sim/cortex-m/inside/usage.js';
import type { Fault, Part } from '../../sim/part.js';
import { drawArguments } from '../campaign/draw-arguments.js';
import { checkPatterns, matches, ruleOf } from '../campaign/rules.js';
import type { Mission } from '../../spacecraft/mission.js';
import { EJECTION, type Failure, specimenOf } from '../sheets/fmea-sheet.js';
import { Simulation } from '../../spacecraft/simulation.js';
import { Examiner, type ExaminerOptions } from './examiner.js';
import { secondsOrNull, type Trial } from './trial.js';

/** For a fault that comes and goes by its nature, such as a power cut. */
const OUTAGE = minutes(1);

export interface FmeaOptions extends ExaminerOptions {
  /** Only these faults, with `*` for any letters. */
  readonly only?: readonly string[];
}

/** One fault, flown alone. The id of its `failure` is the fault's name. */
export interface FmeaEntry extends Trial {
  readonly item: string;
  /** The computer that the item is, or hangs on. */
  readonly computer: string | undefined;
  /** For a fault that a power cycle or a reset can end: when one did, or null if none did. */
  readonly curedAfter: Microseconds | null | undefined;
}

export interface Fmea {
  readonly mission: string;
  readonly seed: number;
  readonly monitors: string;
  /** The single-point failures first, then the faults that do harm undetected. */
  readonly entries: readonly FmeaEntry[];
  /** Present if a node runs firmware. */
  readonly firmware?: readonly FirmwareUsage[];
}

/** What the part calls typical, or else the default, or else a value from the mission's range. */
function plausible(mission: Mission, fault: Fault): Failure {
  const { name, layout, options } = fault;
  const rule = ruleOf(mission.campaign ?? {}, fault);
  const drawn = drawArguments(new Random(0, name), layout.fields, rule.args);
  const args: Record<string, string> = {};
  for (const [key, field] of Object.entries(layout.fields)) {
    const value = options.typical?.[key] ?? field.default ?? drawn[key];
    if (value !== undefined) args[key] = value;
  }
  if (rule.lasts === 'passing') args.until = formatDuration(OUTAGE);
  const at = rule.isOfEjection === true ? EJECTION : undefined;
  const faults = [formatCall({ name, args })];
  return { id: name, mode: options.about, faults, at, expect: [], columns: {} };
}

/** A row for each fault of the catalogue. */
export function singleFaults(mission: Mission, only?: readonly string[]): Failure[] {
  const { catalogue } = specimenOf(mission).world.faults;
  if (only) checkPatterns(only, [...catalogue.keys()]);
  return [...catalogue.values()]
    .filter(({ name }) => only?.some((pattern) => matches(pattern, name)) ?? true)
    .map((fault) => plausible(mission, fault));
}

/** The nearest, by the parts that it hangs on. */
function computerOf({ world }: Simulation, part: Part): string | undefined {
  const reached = new Set([part.name]);
  for (const name of reached) {
    if (world.computers.has(name)) return name;
    for (const next of world.parts.get(name)?.options.connectedTo ?? []) reached.add(next);
  }
  return undefined;
}

function entryOf(specimen: Simulation, trial: Trial): FmeaEntry {
  const { fault, until } = specimen.world.faults.parse(trial.failure.faults[0] ?? '');
  const end = trial.happenings.find(({ kind }) => kind === 'fault-over');
  const curedAfter = until === 'reset' || until === 'power-cycle' ? (end?.at ?? null) : undefined;
  const { recoveredAfter, detectedAfter = 0 } = trial;
  return {
    ...trial,
    item: fault.part.name,
    computer: computerOf(specimen, fault.part),
    curedAfter,
    recoveredAfter:
      recoveredAfter === undefined
        ? undefined
        : Math.max(recoveredAfter, detectedAfter, curedAfter ?? 0),
  };
}

/** Whether an invariant failed, if only for a time, and nothing on board noticed. */
export const isUndetectedHarm = ({ outcome, detectedBy, broken, lapsed }: Trial): boolean =>
  outcome !== 'lost' && detectedBy.length === 0 && broken.length + lapsed.length > 0;

interface Group {
  readonly title: string;
  readonly about: string;
}

/** What a reviewer should read first comes first. A fault belongs to the first that holds it. */
const GROUPS: readonly (Group & { holds(trial: Trial): boolean })[] = [
  {
    title: 'Single-point failures',
    about: 'After one of these it cannot be commanded, cannot be heard, or has no power.',
    holds: ({ outcome }) => outcome === 'lost',
  },
  {
    title: 'Not judged',
    about: 'The flight could not be brought to its end.',
    holds: ({ outcome }) => outcome === undefined,
  },
  {
    title: 'Lasting harm, undetected',
    about: 'An invariant stays broken, and nothing on board notices.',
    holds: (trial) => trial.outcome === 'degraded' && isUndetectedHarm(trial),
  },
  {
    title: 'Passing harm, undetected',
    about: 'An invariant fails for a time, and nothing on board notices.',
    holds: isUndetectedHarm,
  },
  {
    title: 'Degraded',
    about: 'It can be commanded and keeps power, but some other invariant stays broken.',
    holds: ({ outcome }) => outcome === 'degraded',
  },
  {
    title: 'Recovered',
    about: 'Every invariant holds, and goes on holding. The item itself may stay broken.',
    holds: ({ outcome }) => outcome === 'recovered',
  },
  {
    title: 'No effect',
    about: 'Nothing differed from the flight with no fault. Such a fault may lie latent.',
    holds: () => true,
  },
];

const placeOf = (trial: Trial): number => GROUPS.findIndex((group) => group.holds(trial));

/** Those that have entries. */
export const groupsOf = ({ entries }: Fmea): (Group & Pick<Fmea, 'entries'>)[] =>
  GROUPS.map(({ title, about }, place) => ({
    title,
    about,
    entries: entries.filter((entry) => placeOf(entry) === place),
  })).filter((group) => group.entries.length > 0);

/** Sums up the trials of `singleFaults`, wherever they were flown. */
export function fmeaOf(mission: Mission, options: FmeaOptions, trials: readonly Trial[]): Fmea {
  const specimen = new Simulation(mission, options);
  const entries = trials.map((trial) => entryOf(specimen, trial));
  return {
    mission: mission.name,
    seed: specimen.world.seed,
    monitors: specimen.monitors.source,
    entries: entries.sort((left, right) => placeOf(left) - placeOf(right)),
    firmware: mergeUsage(trials),
  };
}

/** Flies every fault of a mission singly, each beside a control. */
export function fmea(mission: Mission, options: FmeaOptions = {}): Fmea {
  const examiner = new Examiner(mission, { ...options, isBrief: true });
  const trials = singleFaults(mission, options.only).map((failure) => examiner.examine(failure));
  return fmeaOf(mission, options, trials);
}

/** A single-point failure that no waiver accepts, or a fault that could not be judged. */
export const isUnaccepted = ({ outcome, waiver }: Trial): boolean =>
  outcome === undefined || (outcome === 'lost' && waiver === undefined);

/** Times are in seconds, and null for what never happened. */
export function fmeaJson({ entries, ...rest }: Fmea): object {
  const faults = entries.map((entry) => ({
    fault: entry.failure.faults[0],
    at: entry.failure.at ?? null,
    outcome: entry.outcome ?? null,
    detectedBy: entry.detectedBy,
    detectedAfter: secondsOrNull(entry.detectedAfter),
    actions: entry.actions,
    recoveredAfter: secondsOrNull(entry.recoveredAfter),
    watchedFor: secondsOrNull(entry.watchedFor),
    broken: entry.broken.map(({ invariant }) => invariant),
    waiver: entry.waiver ?? null,
    reasons: entry.reasons,
  }));
  const lost = entries.filter(({ outcome }) => outcome === 'lost');
  return { ...rest, faults, singlePointFailures: lost.map(({ failure }) => failure.id) };
}

/** Such as `336 faults: 9 lost, 30 degraded, 200 recovered, 97 no-effect`. */
export function headline({ entries }: Fmea): string {
  const counts = new Map<string, number>();
  for (const { outcome = 'not judged' } of entries)
    counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
  const parts = [...counts].map(([outcome, count]) => `${count} ${outcome}`);
  return `${plural(entries.length, 'fault')}: ${parts.join(', ')}`;
}
