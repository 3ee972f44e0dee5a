import type { Command } from 'commander';
import { days, durationWithin, type Microseconds, minutes, toSeconds } from '../../core/time.js';
import { checkOutputs, writeOutput } from '../../host/files.js';
import {
  scheduleReport,
  scheduleSummary,
  scheduleTable,
  scheduleVerdict,
} from '../../analysis/reports/schedule.js';
import { type NodeSchedule, studySchedule } from '../../analysis/schedule-study.js';
import {
  examples,
  type FlightOptions,
  injectOption,
  jsonOption,
  missionArgument,
  parsedOption,
  prepareFlight,
  seedOption,
} from '../options.js';
import { withOrbitOptions } from '../orbit-options.js';
import { EXIT, formatTable, paint, printJson, printLines } from '../output.js';
import { rounded } from '../quantities.js';

const LONGEST_RUN = days(1);

interface Options extends FlightOptions {
  readonly for: Microseconds;
  readonly report?: string;
}

function nodeJson(schedule: NodeSchedule): object {
  const { node, table, findings } = schedule;
  return {
    node,
    tickUs: table.tick,
    hyperperiodTicks: table.releases.length,
    meanLoadPercent: rounded(100 * schedule.meanLoad, 2),
    findings,
    slots: schedule.slots.map((slot) => ({
      name: slot.name,
      offset: slot.offset,
      period: slot.period,
      runs: slot.runs,
      bestUs: slot.best,
      shortestUs: slot.shortest,
      meanUs: rounded(slot.mean, 1),
      longestUs: slot.longest,
      worstUs: slot.worst,
    })),
    ticks: table.releases.map((slots, tick) => ({
      slots: slots.map(({ name }) => name),
      longestUs: schedule.measuredLoads[tick],
      worstUs: schedule.allowedLoads[tick],
    })),
  };
}

function nodeLines(schedule: NodeSchedule): string[] {
  return [
    paint(schedule.node, 'bold'),
    ...formatTable(scheduleTable(schedule)),
    scheduleSummary(schedule),
    ...schedule.findings.map((finding) => paint(finding, 'red')),
    '',
  ];
}

async function run(missionName: string, options: Options): Promise<void> {
  checkOutputs({ '--report': options.report }, [missionName, options.tle]);
  // At time zero some nodes have no power yet, and their first boot would end the fault.
  const inject = options.inject?.map((fault) => (fault.includes('@') ? fault : `${fault} @ 1s`));
  const flight = { ...options, inject, isCommissioned: true };
  const study = studySchedule(await prepareFlight(missionName, flight, options.for), options.for);
  const { mission, passed, nodes } = study;
  if (options.json === true) {
    const measuredSeconds = toSeconds(study.measuredFor);
    printJson({ mission, measuredSeconds, passed, nodes: nodes.map(nodeJson) });
  } else
    printLines([
      ...nodes.flatMap(nodeLines),
      paint(scheduleVerdict(study), passed ? 'green' : 'red'),
    ]);
  if (options.report !== undefined) writeOutput(options.report, scheduleReport(study));
  if (!passed) process.exitCode = EXIT.finding;
}

export function addScheduleBudget(budget: Command): void {
  withOrbitOptions(budget.command('schedule'))
    .description('measure a time-triggered mission’s tasks, and check that every tick fits')
    .addArgument(missionArgument().default('tt-sat'))
    .addOption(
      parsedOption('--for <duration>', 'the measuring run', durationWithin(0, LONGEST_RUN)).default(
        minutes(10),
        '10min',
      ),
    )
    .addOption(injectOption())
    .addOption(seedOption())
    .option('--report <file.html>', 'write a page with the tables and timelines')
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'budget schedule tt-sat --report schedule.html',
        `budget schedule tt-sat --inject 'adcs.task-long task=sgp4 by=8ms'`,
      ),
    )
    .action(run);
}
