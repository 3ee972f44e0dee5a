import type { Command } from 'commander';
import { checkOutputs, writeOutput } from '../../host/files.js';
import { openSheet } from '../../host/sheet-file.js';
import { plural } from '../../core/text.js';
import { describeShares, NO_PREDICTION } from '../../verify/fmea/coverage.js';
import { roughly, type Trial, type Verdict } from '../../verify/fmea/trial.js';
import {
  fmeaSheetOf,
  tally,
  type Verification,
  verificationJson,
  verificationOf,
} from '../../verify/fmea/verify.js';
import { htmlReport } from '../../verify/reports/html.js';
import { junitReport } from '../../verify/reports/junit.js';
import { readFailureSheet } from '../../verify/sheets/fmea-sheet.js';
import { withPages } from '../../ground/sheets/sheet.js';
import { examineRows } from '../examine-rows.js';
import { withSwaps } from '../firmware-notes.js';
import { firmwareLines } from '../firmware-report.js';
import { type JudgeFlags, prepareJudge, withJudgeOptions } from '../judge-options.js';
import { examples } from '../options.js';
import { type Cell, EXIT, formatTable, paint, printJson, printLines } from '../output.js';

interface Options extends JudgeFlags {
  readonly failures?: string;
  readonly report?: string;
  readonly junit?: string;
}

const VERDICT_CELLS: Readonly<Record<Verdict, Cell>> = {
  pass: { text: 'pass', style: 'green' },
  waived: { text: 'waived', style: 'yellow' },
  untested: { text: 'untested', style: 'dim' },
  fail: { text: 'FAIL', style: ['red', 'bold'] },
};

function explain({ failure, verdict, reasons, actions, waiver, broken }: Trial): string[] {
  const names = broken.map(({ invariant }) => invariant).join(', ');
  const lines =
    verdict === 'fail'
      ? [...reasons, `actions taken: ${actions.join('; ') || 'none'}`]
      : [`breaks ${names}`, `waived: ${waiver ?? ''}`];
  return [
    '',
    paint(`${failure.id} ${failure.mode}`, verdict === 'fail' ? 'red' : 'yellow'),
    ...lines.map((line) => `  ${paint(line)}`),
  ];
}

function printVerdicts(verification: Verification, { firmware }: Options): void {
  const { trials, passed, mission, monitors, failures, tabs, coverage } = verification;
  const { faultsWithoutRow, monitorsNeverTripped, failureRate, requirements } = coverage;
  const rows = trials.map((trial): Cell[] => [
    trial.failure.id,
    trial.failure.mode,
    roughly(trial.detectedAfter, '-'),
    roughly(trial.recoveredAfter, '-'),
    trial.outcome ? roughly(trial.watchedFor) : '-',
    trial.outcome ?? '-',
    VERDICT_CELLS[trial.verdict],
  ]);
  const heading = ['id', 'failure mode', 'detected', 'recovered', 'watched', 'outcome', 'verdict'];
  const met = requirements.map(({ requirement, rows, verdict }) => [
    requirement,
    rows.join(' '),
    VERDICT_CELLS[verdict],
  ]);
  printLines([
    ...formatTable([heading, ...rows]),
    ...trials.flatMap(({ failure: { id, unfit } }) =>
      unfit === undefined ? [] : ['', paint(`${id} is untested, since ${unfit}`)],
    ),
    ...['waived', 'fail'].flatMap((verdict) =>
      trials.filter((trial) => trial.verdict === verdict).flatMap(explain),
    ),
    '',
    ...(met.length > 0 ? [...formatTable([['requirement', 'rows', 'verdict'], ...met]), ''] : []),
    ...(failureRate ? [describeShares(failureRate), NO_PREDICTION] : []),
    ...(tabs.failures.length > 0 ? [paint(`Read: ${withPages(failures, tabs.failures)}`)] : []),
    ...firmwareLines(verification.firmware),
    `Left out: ${plural(faultsWithoutRow.length, 'fault')} with no row, ${plural(monitorsNeverTripped.length, 'monitor')} that no row tripped.`,
    paint(
      `${withSwaps(mission, firmware)} with monitors ${withPages(monitors, tabs.monitors)}: ${tally(verification)}`,
      passed ? 'green' : 'red',
    ),
  ]);
}

async function run(place: string, flags: Options): Promise<void> {
  const { report, junit, failures: given } = flags;
  checkOutputs({ '--report': report, '--junit': junit, '--lcov': flags.lcov }, [
    place,
    flags.monitors,
    flags.tle,
    given,
  ]);
  const { mission, options, work, writeLcov } = await prepareJudge(place, flags);
  const sheet =
    given === undefined
      ? fmeaSheetOf(mission)
      : readFailureSheet(await openSheet(given, mission.failureSheets), mission);
  const trials = await examineRows(sheet.failures, {
    ...work,
    unit: 'rows',
    counted: ['failed', ({ verdict }) => verdict === 'fail'],
  });
  if (!trials) return;
  const verification = verificationOf(mission, options, sheet, trials);
  if (flags.json === true) printJson(verificationJson(verification));
  else printVerdicts(verification, flags);
  if (report !== undefined) writeOutput(report, htmlReport(verification));
  if (junit !== undefined) writeOutput(junit, junitReport(verification));
  writeLcov?.(verification.firmware);
  if (!verification.passed) process.exitCode = EXIT.finding;
}

export function addVerify(program: Command): void {
  const command = program
    .command('verify')
    .option('--failures <sheet>', 'the FMEA, as CSV or XLSX; without it, the mission’s own')
    .option('--report <file.html>', 'write a page with a timeline and plot for each row')
    .option('--junit <file>', 'write JUnit XML');
  withJudgeOptions(command)
    .addHelpText(
      'after',
      examples('verify fdir-bench --monitors monitors.xlsx --report report.html'),
    )
    .action(run);
}
