import { sumOf } from '../../core/statistics.js';
import { plural } from '../../core/text.js';
import { type Microseconds, ms, toSeconds } from '../../core/time.js';
import { type FirmwareUsage, mergeUsage } from '../../sim/cortex-m/inside/usage.js';
import { NEVER_HANGS } from '../judge/pulse.js';
import type { Campaign, Finding, RunResult } from './campaign.js';
import { AREAS, type Coverage } from './coverage.js';
import { nameOf } from './scenario.js';

/** Invariants are checked no more often. */
const GRAIN = ms(500);

/** Failures that break one invariant by the same faults and commands, whatever the arguments. */
export interface Cause {
  readonly name: string;
  /** Ascending. */
  readonly seeds: readonly number[];
  /** That of the lowest seed among those with the fewest steps. */
  readonly example: Finding;
}

function causeOf({ violation, scenario }: Finding): string {
  // A run that is stuck cannot be shrunk, so its last step is the best guess.
  const steps = scenario.steps.slice(violation.invariant === NEVER_HANGS ? -1 : 0);
  const names = [...new Set(steps.map(nameOf))].sort();
  return `${violation.invariant} after ${names.join(' + ') || 'no fault at all'}`;
}

function count<Key>(counts: Map<Key, number>, key: Key): void {
  counts.set(key, (counts.get(key) ?? 0) + 1);
}

/** How long one invariant's lapses took. */
export class Distribution {
  total = 0;
  private readonly counts = new Map<Microseconds, number>();

  add(time: Microseconds): void {
    count(this.counts, Math.ceil(time / GRAIN) * GRAIN);
    this.total++;
  }

  /** Ascending by time. */
  get entries(): [time: Microseconds, count: number][] {
    return [...this.counts].sort(([left], [right]) => left - right);
  }

  /** The time within which `share` of them ended. */
  quantile(share: number): Microseconds {
    let sofar = 0;
    return this.entries.find(([, each]) => (sofar += each) >= share * this.total)?.[0] ?? 0;
  }
}

/** The sum of a campaign's runs, which is the same in whatever order they come. */
export class Tally {
  runs = 0;
  simulatedSeconds = 0;
  waivedRuns = 0;
  waivedSeconds = 0;
  /** The runs that failed, and those that a waiver excused, by invariant. */
  readonly brokenIn = new Map<string, number>();
  readonly waivedIn = new Map<string, number>();
  /** By the waiver's place in the campaign's list. */
  readonly runsByWaiver = new Map<number, number>();
  /** By invariant. */
  readonly recoveries = new Map<string, Distribution>();
  /** Present if a node runs firmware. */
  firmware: readonly FirmwareUsage[] | undefined;
  private traceSum = 0n;
  private readonly reached = new Set<string>();
  private readonly found = new Map<string, { seeds: number[]; example: Finding }>();

  constructor(readonly campaign: Campaign) {
    for (const { name, recoveryTime } of campaign.invariants)
      if (recoveryTime > 0) this.recoveries.set(name, new Distribution());
  }

  /** Equal for two campaigns only if their runs had the same histories. */
  get traceHash(): string {
    return BigInt.asUintN(64, this.traceSum).toString(16).padStart(16, '0');
  }

  /** The commonest first. */
  get causes(): Cause[] {
    return [...this.found]
      .map(([name, { seeds, example }]) => ({
        name,
        seeds: seeds.toSorted((left, right) => left - right),
        example,
      }))
      .sort(
        (left, right) =>
          right.seeds.length - left.seeds.length || (left.name < right.name ? -1 : 1),
      );
  }

  /** The campaign's, and any that stands for a run which could not be flown. */
  get invariants(): Campaign['invariants'] {
    const { invariants } = this.campaign;
    const others = [...this.brokenIn.keys()]
      .filter((name) => !invariants.some((each) => each.name === name))
      .sort()
      .map((name) => ({ name, about: 'The run can be flown to its end', recoveryTime: 0 }));
    return [...invariants, ...others];
  }

  get failures(): number {
    return sumOf(this.found.values(), ({ seeds }) => seeds.length);
  }

  get neverReached(): Coverage {
    const missed = (area: keyof Coverage): string[] =>
      this.campaign.reachable[area].filter((name) => !this.reached.has(`${area} ${name}`));
    return {
      faults: missed('faults'),
      monitors: missed('monitors'),
      actions: missed('actions'),
      events: missed('events'),
    };
  }

  add(result: RunResult): void {
    const { flown, traceHash, reached, recoveries, waiversMet, waived, waivedTime, finding } =
      result;
    this.runs++;
    this.simulatedSeconds += Math.floor(toSeconds(flown));
    this.traceSum += BigInt(`0x${traceHash}`);
    for (const area of AREAS) for (const name of reached[area]) this.reached.add(`${area} ${name}`);
    for (const { invariant, after } of recoveries) this.recoveries.get(invariant)?.add(after);
    for (const place of waiversMet) count(this.runsByWaiver, place);
    for (const invariant of waived) count(this.waivedIn, invariant);
    if (waiversMet.length > 0) this.waivedRuns++;
    this.waivedSeconds += Math.floor(toSeconds(waivedTime));
    this.firmware = mergeUsage([this, result]);
    if (finding) this.addFinding(finding);
  }

  private addFinding(finding: Finding): void {
    const { seed, steps } = finding.scenario;
    const cause = this.found.get(causeOf(finding)) ?? { seeds: [], example: finding };
    const best = cause.example.scenario;
    if ((steps.length - best.steps.length || seed - best.seed) < 0) cause.example = finding;
    cause.seeds.push(seed);
    count(this.brokenIn, finding.violation.invariant);
    this.found.set(causeOf(finding), cause);
  }
}

function describeSpan(seconds: number): string {
  const days = seconds / 86_400;
  const [amount, unit] =
    days < 2 ? [days * 24, 'hours'] : days < 730 ? [days, 'days'] : [days / 365.25, 'years'];
  return `${amount.toFixed(1)} simulated ${unit}`;
}

/** Such as `200 runs, 4.2 simulated days: 3 failures of 1 cause`. */
export function headline({ runs, simulatedSeconds, failures, causes, waivedRuns }: Tally): string {
  if (runs === 0) return 'no run was flown, so nothing is known';
  const verdict =
    failures === 0
      ? 'no failure'
      : `${plural(failures, 'failure')} of ${plural(causes.length, 'cause')}`;
  const waived = waivedRuns > 0 ? `, ${waivedRuns} waived` : '';
  return `${plural(runs, 'run')}, ${describeSpan(simulatedSeconds)}: ${verdict}${waived}`;
}

export function describeWaived({
  runs,
  simulatedSeconds,
  waivedRuns,
  waivedSeconds,
}: Tally): string {
  const percent = (part: number, whole: number): string =>
    `${((100 * part) / (whole || 1)).toFixed(1)} %`;
  return `A waiver excused something in ${waivedRuns} of ${plural(runs, 'run')} (${percent(waivedRuns, runs)}), for ${describeSpan(waivedSeconds)} (${percent(waivedSeconds, simulatedSeconds)}).`;
}

/** Fit for JSON, with times in seconds. `fileOf` gives the scenario's path for a seed. */
export function campaignJson(tally: Tally, fileOf: (seed: number) => string): object {
  const { campaign, runs, simulatedSeconds, traceHash, neverReached } = tally;
  const failures = tally.causes.flatMap(({ name: cause, seeds, example }) =>
    seeds.map((seed) => ({
      seed,
      invariant: example.violation.invariant,
      scenario: fileOf(seed),
      cause,
    })),
  );
  return {
    mission: campaign.mission.name,
    monitors: campaign.monitors.source,
    runs,
    simulatedSeconds,
    waivedRuns: tally.waivedRuns,
    waivedSeconds: tally.waivedSeconds,
    traceHash,
    failures: failures.sort((left, right) => left.seed - right.seed),
    limits: campaign.limits.map((waiver, place) => ({
      ...waiver,
      before: waiver.before && toSeconds(waiver.before),
      runs: tally.runsByWaiver.get(place) ?? 0,
    })),
    invariants: tally.invariants.map(({ name }) => ({
      invariant: name,
      brokenRuns: tally.brokenIn.get(name) ?? 0,
      waivedRuns: tally.waivedIn.get(name) ?? 0,
    })),
    recoveries: [...tally.recoveries].map(([invariant, times]) => ({
      invariant,
      count: times.total,
      median: toSeconds(times.quantile(0.5)),
      longest: toSeconds(times.quantile(1)),
    })),
    neverReached,
    firmware: tally.firmware,
  };
}
