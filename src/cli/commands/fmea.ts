import { extname } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../core/errors.js';
import { checkOutputs, writeOutput } from '../../host/files.js';
import { worksheetCsv, worksheetXlsx } from '../../host/worksheet-files.js';
import {
  type Fmea,
  type FmeaEntry,
  fmeaJson,
  fmeaOf,
  groupsOf,
  headline,
  isUnaccepted,
  singleFaults,
} from '../../verify/fmea/fmea.js';
import { nameOfDetector } from '../../verify/fmea/assess.js';
import { isHarmed, roughly } from '../../verify/fmea/trial.js';
import { fmeaReport } from '../../verify/reports/fmea.js';
import { examineRows } from '../examine-rows.js';
import { withSwaps } from '../firmware-notes.js';
import { firmwareLines } from '../firmware-report.js';
import { type JudgeFlags, prepareJudge, withJudgeOptions } from '../judge-options.js';
import { examples, repeatableOption } from '../options.js';
import { type Cell, EXIT, formatTable, paint, printJson, printLines } from '../output.js';

/** A longer list of faults that did no harm is left to the files. */
const MOST_HARMLESS = 20;

interface Options extends JudgeFlags {
  readonly only?: readonly string[];
  readonly out?: readonly string[];
  readonly report?: string;
}

const WRITERS = new Map<string, (fmea: Fmea) => Promise<Uint8Array> | string>([
  ['.xlsx', worksheetXlsx],
  ['.csv', worksheetCsv],
]);

function writerOf(path: string): (fmea: Fmea) => Promise<Uint8Array> | string {
  const writer = WRITERS.get(extname(path).toLowerCase());
  if (writer) return writer;
  throw new InputError(`--out: ${path} must end in .xlsx or .csv; --report writes HTML`);
}

function rowOf(entry: FmeaEntry): Cell[] {
  const { failure, outcome, detectedBy, detectedAfter, broken, lapsed, waiver, reasons } = entry;
  const [first] = detectedBy;
  const names = [...broken.map(({ invariant }) => invariant), ...lapsed];
  const mark = isHarmed(outcome) && waiver === undefined ? 'NOT WAIVED' : '';
  return [
    `  ${failure.faults.join('; ')}`,
    first === undefined ? 'undetected' : `${nameOfDetector(first)}, ${roughly(detectedAfter)}`,
    waiver === undefined ? { text: mark, style: 'red' } : { text: 'waived', style: 'yellow' },
    (outcome ? names : reasons).join(', '),
  ];
}

function printFmea(fmea: Fmea, { firmware }: Options): void {
  const groups = groupsOf(fmea).flatMap(({ title, entries }) => {
    const isHarmless = entries.every(({ outcome, broken }) => outcome && broken.length === 0);
    const rows = isHarmless && entries.length > MOST_HARMLESS ? [] : entries.map(rowOf);
    return [
      paint(`${title}: ${entries.length}`, 'bold'),
      ...formatTable(rows, { hasHeading: false }),
      '',
    ];
  });
  const style = fmea.entries.some(isUnaccepted) ? 'red' : undefined;
  printLines([
    ...groups,
    ...firmwareLines(fmea.firmware),
    paint(`${withSwaps(fmea.mission, firmware)}: ${headline(fmea)}`, style),
  ]);
}

async function run(place: string, flags: Options): Promise<void> {
  const { out = [], report, only } = flags;
  const files = out.map((path) => ({ path, write: writerOf(path) }));
  const outputs = out.map((path, index) => [`--out${index > 0 ? ` (${index + 1})` : ''}`, path]);
  checkOutputs(
    { ...(Object.fromEntries(outputs) as object), '--report': report, '--lcov': flags.lcov },
    [place, flags.monitors, flags.tle],
  );
  const { mission, options, work, writeLcov } = await prepareJudge(place, flags);
  const trials = await examineRows(singleFaults(mission, only), {
    ...work,
    options: { ...work.options, isBrief: true },
    unit: 'faults',
    counted: ['lost', ({ outcome }) => outcome === 'lost'],
  });
  if (!trials) return;
  const fmea = fmeaOf(mission, options, trials);
  if (flags.json === true) printJson(fmeaJson(fmea));
  else printFmea(fmea, flags);
  for (const { path, write } of files) writeOutput(path, await write(fmea));
  if (report !== undefined) writeOutput(report, fmeaReport(fmea));
  writeLcov?.(fmea.firmware);
  if (fmea.entries.some(isUnaccepted)) process.exitCode = EXIT.finding;
}

export function addFmea(program: Command): void {
  const command = program
    .command('fmea')
    .addOption(repeatableOption('--only <pattern>', 'fly only these faults; * is any letters'))
    .addOption(repeatableOption('--out <file>', 'write the worksheet, as .xlsx or .csv'))
    .option('--report <file.html>', 'write the worksheet as a page');
  withJudgeOptions(command)
    .addHelpText(
      'after',
      examples(
        'fmea fdir-bench --out fmea.xlsx --report fmea.html',
        `fmea reference --only 'uhf*' --only 'obc-a.*'`,
        'verify fdir-bench --failures fmea.xlsx',
      ),
    )
    .action(run);
}
