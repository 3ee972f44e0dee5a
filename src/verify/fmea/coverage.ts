import { sumOf } from '../../core/statistics.js';
import { parseCall } from '../../core/text.js';
import { monitorName } from '../happenings.js';
import type { Simulation } from '../../spacecraft/simulation.js';
import type { Trial, Verdict } from './trial.js';

/** One untested row leaves a requirement less than shown. */
const WORST_FIRST: readonly Verdict[] = ['fail', 'untested', 'waived', 'pass'];

interface RequirementVerdict {
  readonly requirement: string;
  /** The worst of its rows'. */
  readonly verdict: Verdict;
  readonly rows: readonly string[];
}

/** Shares of the total, from 0 to 1. An untested row counts as neither detected nor survived. */
interface RateShares {
  readonly totalFit: number;
  readonly detected: number;
  readonly survived: number;
  readonly untested: number;
  readonly rowsWithoutRate: number;
}

/** What an FMEA as a whole shows, and what it leaves out. */
export interface SheetCoverage {
  readonly requirements: readonly RequirementVerdict[];
  readonly faultsWithoutRow: readonly string[];
  readonly monitorsNeverTripped: readonly string[];
  /** Null if no row has a failure rate. */
  readonly failureRate: RateShares | null;
}

export const NO_PREDICTION =
  'These shares weigh single faults by the sheet’s own rates. They are no prediction of lifetime.';

function requirementsOf(trials: readonly Trial[]): RequirementVerdict[] {
  const names = new Set(trials.flatMap(({ failure }) => failure.requirements ?? []));
  return [...names].map((requirement) => {
    const own = trials.filter(({ failure }) => failure.requirements?.includes(requirement));
    const verdict = WORST_FIRST.find((each) => own.some((trial) => trial.verdict === each));
    return { requirement, verdict: verdict ?? 'pass', rows: own.map(({ failure }) => failure.id) };
  });
}

function sharesOf(trials: readonly Trial[]): RateShares | null {
  const rateOf = (rows: readonly Trial[]): number => sumOf(rows, (row) => row.failure.rateFit ?? 0);
  const totalFit = rateOf(trials);
  const share = (counts: (trial: Trial) => boolean): number =>
    rateOf(trials.filter(counts)) / totalFit;
  if (totalFit === 0) return null;
  return {
    totalFit,
    detected: share(({ detectedBy }) => detectedBy.length > 0),
    survived: share(({ outcome }) => outcome !== undefined && outcome !== 'lost'),
    untested: share(({ verdict }) => verdict === 'untested'),
    rowsWithoutRate: trials.filter(({ failure }) => failure.rateFit === undefined).length,
  };
}

export function coverageOf(specimen: Simulation, trials: readonly Trial[]): SheetCoverage {
  const tried = new Set(
    trials.flatMap(({ failure }) => failure.faults.map((text) => parseCall(text).name)),
  );
  const tripped = new Set(trials.flatMap(({ detectedBy }) => detectedBy));
  return {
    requirements: requirementsOf(trials),
    faultsWithoutRow: [...specimen.world.faults.catalogue.keys()].filter(
      (name) => !tried.has(name),
    ),
    monitorsNeverTripped: specimen.monitors.monitors
      .filter(({ monitorId }) => !tripped.has(String(monitorId)))
      .map((monitor) => monitorName(specimen, monitor)),
    failureRate: sharesOf(trials),
  };
}

export function describeShares({ totalFit, detected, survived, untested }: RateShares): string {
  // Down, so that nearly all never reads as all.
  const percent = (share: number): string => `${Math.floor(1000 * share + 1e-9) / 10} %`;
  const rest = untested > 0 ? `, and ${percent(untested)} is untested` : '';
  return `Of ${Number(totalFit.toPrecision(6))} FIT, ${percent(detected)} is detected, ${percent(survived)} is survived${rest}.`;
}
