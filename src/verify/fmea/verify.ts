import { toSeconds } from '../../core/time.js';
import { type FirmwareUsage, mergeUsage } from '../../sim/cortex-m/inside/usage.js';
import type { Mission } from '../../spacecraft/mission.js';
import { type FmeaSheet, readFailureSheet } from '../sheets/fmea-sheet.js';
import { builtInSheet } from '../../ground/sheets/sheet.js';
import { Simulation } from '../../spacecraft/simulation.js';
import { coverageOf, type SheetCoverage } from './coverage.js';
import { Examiner, type ExaminerOptions } from './examiner.js';
import { secondsOrNull, type Trial, type Verdict } from './trial.js';

export interface VerifyOptions extends ExaminerOptions {
  /** The name of one of the mission's sheets, or a sheet that has been read. */
  readonly failures?: string | FmeaSheet;
}

export interface Verification {
  readonly mission: string;
  readonly seed: number;
  /** Where each sheet came from. */
  readonly monitors: string;
  readonly failures: string;
  /** The worksheets that were read of each, if it is a workbook that has several. */
  readonly tabs: Readonly<Record<'monitors' | 'failures', readonly string[]>>;
  /** True if no row fails. Some may be waived or untested. */
  readonly passed: boolean;
  readonly trials: readonly Trial[];
  readonly coverage: SheetCoverage;
  /** Present if a node runs firmware. */
  readonly firmware?: readonly FirmwareUsage[];
}

export const fmeaSheetOf = (mission: Mission, given?: string | FmeaSheet): FmeaSheet =>
  typeof given === 'object'
    ? given
    : readFailureSheet(builtInSheet(mission.failureSheets, given), mission);

/** Sums up trials, wherever they were flown. */
export function verificationOf(
  mission: Mission,
  options: ExaminerOptions,
  { source, pages = [] }: FmeaSheet,
  trials: readonly Trial[],
): Verification {
  const specimen = new Simulation(mission, options);
  return {
    mission: mission.name,
    seed: specimen.world.seed,
    monitors: specimen.monitors.source,
    failures: source,
    tabs: { monitors: specimen.monitors.pages ?? [], failures: pages },
    passed: trials.every(({ verdict }) => verdict !== 'fail'),
    trials,
    coverage: coverageOf(specimen, trials),
    firmware: mergeUsage(trials),
  };
}

/** Injects each row of an FMEA into a satellite of its own, and judges it beside a control. */
export function verify(mission: Mission, options: VerifyOptions = {}): Verification {
  const examiner = new Examiner(mission, options);
  const sheet = fmeaSheetOf(mission, options.failures);
  const trials = sheet.failures.map((failure) => examiner.examine(failure));
  return verificationOf(mission, options, sheet, trials);
}

/** Times are in seconds, and null for what never happened. */
export function verificationJson({ trials, ...rest }: Verification): object {
  const rows = trials.map((trial) => ({
    id: trial.failure.id,
    failureMode: trial.failure.mode,
    verdict: trial.verdict,
    outcome: trial.outcome ?? null,
    detectedBy: trial.detectedBy,
    detectedAfter: secondsOrNull(trial.detectedAfter),
    reportedAfter: secondsOrNull(trial.reportedAfter),
    recoveredAfter: secondsOrNull(trial.recoveredAfter),
    injectedAt: secondsOrNull(trial.injectedAt),
    watchedFor: toSeconds(trial.watchedFor),
    broken: trial.broken.map(({ invariant }) => invariant),
    waiver: trial.waiver ?? null,
    reasons: trial.reasons,
    unfit: trial.failure.unfit,
    columns: trial.failure.columns,
  }));
  return { ...rest, rows };
}

/** Such as `9 of 13 pass`, where the rest fail, or `9 of 13 pass, 2 waived, 2 fail`. */
export function tally({ trials }: Verification): string {
  const count = (verdict: Verdict): number =>
    trials.filter((each) => each.verdict === verdict).length;
  const isPlain = count('waived') + count('untested') === 0;
  const apart = (isPlain ? [] : (['waived', 'untested', 'fail'] as const)).flatMap((verdict) =>
    count(verdict) > 0 ? `${count(verdict)} ${verdict}` : [],
  );
  return [`${count('pass')} of ${trials.length} pass`, ...apart].join(', ');
}
