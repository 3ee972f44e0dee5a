import type { Command } from 'commander';
import { InputError, quote } from '../../core/errors.js';
import { days, durationWithin, seconds } from '../../core/time.js';
import { jobsOption, queueOption } from '../campaign-options.js';
import type { Shard } from '../campaign-results.js';
import type { CampaignFlags } from '../campaign-run.js';
import { lcovOption } from '../firmware-report.js';
import {
  examples,
  jsonOption,
  firmwareOption,
  missionArgument,
  monitorsOption,
  parsedOption,
  repeatableOption,
  seedOption,
  wholeNumber,
  startOption,
} from '../options.js';
import { withOrbitOptions } from '../orbit-options.js';

const MOST_RUNS = 100_000_000;
const MOST_PERMANENT = 20;

function parseShard(text: string): Shard {
  const [, index = NaN, count = NaN] = /^(\d{1,9})\/(\d{1,9})$/.exec(text)?.map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InputError(`${quote(text)} is not I/N with I from 1 to N, as in 2/8`);
}

export function addCampaign(program: Command): void {
  withOrbitOptions(program.command('campaign'))
    .addOption(startOption())
    .addArgument(missionArgument())
    .addOption(firmwareOption())
    .addOption(parsedOption('--runs <n>', 'how many seeds', wholeNumber(1, MOST_RUNS)).default(100))
    .addOption(Object.assign(seedOption(), { description: 'that of the first run' }))
    .addOption(
      parsedOption(
        '--for <duration>',
        'of each run (default: the mission’s)',
        durationWithin(seconds(1), days(365)),
      ),
    )
    .addOption(monitorsOption())
    .addOption(
      parsedOption(
        '--permanent <n>',
        'the most permanent faults in a run',
        wholeNumber(0, MOST_PERMANENT),
      ).default(1),
    )
    .addOption(
      repeatableOption('--only <name>', 'draw only these faults or commands; * is any letters'),
    )
    .option('--strict', 'set the mission’s waivers aside')
    .addOption(jobsOption())
    .addOption(parsedOption('--shard <i/n>', 'fly only every nth run, from the ith', parseShard))
    .addOption(queueOption('have "flatsat worker" on other machines fly them, through this Redis'))
    .option(
      '--out <dir>',
      'write report.html, summary.json and the scenarios (default: campaign-results, on a failure)',
    )
    .addOption(lcovOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'campaign fdir-bench --monitors published --runs 200',
        'campaign reference --runs 1000 --shard 2/8 --out results',
        'campaign ./mine --runs 100000 --queue redis://127.0.0.1:6379',
      ),
    )
    .action(async (mission: string, flags: CampaignFlags) => {
      // Loaded only now, so that other commands start without it.
      await (await import('../campaign-run.js')).runCampaign(mission, flags);
    });
}
