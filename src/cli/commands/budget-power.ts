import type { Command } from 'commander';
import { days, durationWithin, formatDuration, type Microseconds } from '../../core/time.js';
import { formatUtc, type UnixTime } from '../../core/utc.js';
import { checkOutputs, writeOutput } from '../../host/files.js';
import { simulate } from '../../missions/simulate.js';
import {
  type PowerStudy,
  REQUIRED_MARGIN_PERCENT,
  studyPower,
} from '../../analysis/power-study.js';
import { powerReport, powerTable, powerVerdict } from '../../analysis/reports/power.js';
import { findMission } from '../find-mission.js';
import {
  examples,
  jsonOption,
  missionArgument,
  parsedOption,
  seedOption,
  startOption,
} from '../options.js';
import { loadOrbit, satelliteOption, tleOption } from '../orbit-options.js';
import { EXIT, formatTable, note, paint, printJson, printLines } from '../output.js';
import { rounded } from '../quantities.js';

const LONGEST_FLIGHT_DAYS = 30;

interface Options {
  readonly for: Microseconds;
  readonly seed: number;
  readonly tle?: string;
  readonly start?: UnixTime;
  readonly report?: string;
  readonly json?: boolean;
}

function studyJson(study: PowerStudy): unknown {
  const all = {
    ...study,
    start: formatUtc(study.start),
    requiredMarginPercent: REQUIRED_MARGIN_PERCENT,
  };
  return JSON.parse(JSON.stringify(all), (_, value: unknown) =>
    typeof value === 'number' ? rounded(value, 3) : value,
  );
}

async function run(missionName: string, options: Options): Promise<void> {
  const { seed, tle } = options;
  checkOutputs({ '--report': options.report }, [missionName, tle]);
  const mission = await findMission(missionName);
  const orbit = await loadOrbit(mission, options, { start: options.start, duration: options.for });
  const { start = options.start, elements } = orbit ?? {};
  const simulation = await simulate(mission, { seed, start, elements, isCommissioned: true });
  if (process.stderr.isTTY) note(`Flying ${mission.name} for ${formatDuration(options.for)}`);
  const study = studyPower(simulation, options.for);
  const verdict = paint(powerVerdict(study), study.passed ? 'green' : 'red');
  if (options.json === true) printJson(studyJson(study));
  else printLines([...formatTable(powerTable(study)), '', verdict]);
  if (options.report !== undefined) writeOutput(options.report, powerReport(study));
  if (!study.passed) process.exitCode = EXIT.finding;
}

export function addPowerBudget(budget: Command): void {
  budget
    .command('power')
    .description('a satellite’s energy balance, from a simulated flight in nominal mode')
    .addArgument(missionArgument())
    .addOption(
      parsedOption(
        '--for <duration>',
        `from one orbit to ${LONGEST_FLIGHT_DAYS} d`,
        durationWithin(0, days(LONGEST_FLIGHT_DAYS)),
      ).default(days(1), '1d'),
    )
    .addOption(seedOption())
    .addOption(tleOption())
    .addOption(satelliteOption())
    .addOption(startOption('the date to fly on, UTC; with --tle, its epoch unless given'))
    .option('--report <file.html>', 'write a page with the table and plots')
    .addOption(jsonOption())
    .addHelpText('after', examples('budget power reference --tle iss.txt --report power.html'))
    .action(run);
}
