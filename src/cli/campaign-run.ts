import { join } from 'node:path';
import { InputError } from '../core/errors.js';
import { formatDuration, type Microseconds } from '../core/time.js';
import { queueRunner } from '../host/campaign/queue.js';
import { type Order, type Runner, runSeeds } from '../host/campaign/runner.js';
import { checkFolderWritable, writeOutput } from '../host/files.js';
import { openSheet } from '../host/sheet-file.js';
import { BUILT_IN } from '../missions/built-in.js';
import type { Finding } from '../verify/campaign/campaign.js';
import { AREAS } from '../verify/campaign/coverage.js';
import { formatScenario } from '../verify/campaign/scenario.js';
import { campaignJson, headline, plural, Tally } from '../verify/campaign/tally.js';
import type { Mission } from '../verify/mission.js';
import { campaignReport } from '../verify/reports/campaign.js';
import { interruption } from './campaign-options.js';
import { CampaignPool } from './campaign-pool.js';
import { campaignOf } from './campaign-process.js';
import { findMission } from './find-mission.js';
import { readManifest } from './manifest.js';
import { EXIT, note, paint, printJson, printLines } from './output.js';
import { ProgressBar } from './progress-bar.js';
import { pathFromScenario } from './scenario-options.js';

const USUAL_FOLDER = 'campaign-results';
const MOST_CAUSES_PRINTED = 20;

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

export interface CampaignFlags {
  readonly runs: number;
  readonly seed: number;
  readonly for?: Microseconds;
  readonly monitors?: string;
  readonly permanent: number;
  readonly only?: readonly string[];
  readonly strict?: boolean;
  readonly jobs: number;
  readonly shard?: Shard;
  readonly queue?: URL;
  readonly out?: string;
  readonly json?: boolean;
}

function seedsOf({ seed, runs, shard }: CampaignFlags): {
  total: number;
  seeds: Iterator<number, undefined>;
} {
  if (seed + runs > 2 ** 32)
    throw new InputError(`--runs: ${runs} seeds from ${seed} go past the last, 4294967295`);
  const { index, count } = shard ?? { index: 1, count: 1 };
  function* seeds(): Generator<number, undefined> {
    for (let run = index - 1; run < runs; run += count) yield seed + run;
  }
  return { total: Math.max(0, Math.ceil((runs - index + 1) / count)), seeds: seeds() };
}

function poolRunner(mission: string, order: Order, jobs: number): Runner {
  const pool = new CampaignPool(jobs);
  return {
    // One run waits for each job, so that none is idle while its result is taken in.
    capacity: 2 * jobs,
    run: (seed) => pool.run({ mission, order, seed }),
    close: () => pool.close(),
  };
}

/** The files of one campaign. Shards can share a folder. */
class Results {
  readonly folder: string;

  constructor(
    private readonly mission: Mission,
    private readonly place: string,
    private readonly flags: CampaignFlags,
  ) {
    this.folder = flags.out ?? USUAL_FOLDER;
    checkFolderWritable(this.folder);
  }

  readonly nameOf = (seed: number): string =>
    `${this.mission.name.replace(/[^\w-]/g, '_')}-${seed}.yaml`;

  readonly pathOf = (seed: number): string => join(this.folder, this.nameOf(seed));

  writeScenario({ scenario, violation }: Finding, isBuiltIn: boolean): void {
    const { folder, mission, place } = this;
    const { monitors = '' } = scenario;
    const placed = {
      ...scenario,
      mission: isBuiltIn ? mission.name : pathFromScenario(folder, place),
      monitors: monitors in mission.monitorSheets ? monitors : pathFromScenario(folder, monitors),
    };
    const comment = `At ${formatDuration(violation.at)}: ${violation.detail}`;
    writeOutput(this.pathOf(scenario.seed), formatScenario(placed, comment));
  }

  /** Returns the path of the page. */
  writeReport(tally: Tally, summary: object): string {
    const { shard } = this.flags;
    const suffix = shard ? `-${shard.index}-of-${shard.count}` : '';
    const page = join(this.folder, `report${suffix}.html`);
    writeOutput(page, campaignReport(tally, this.nameOf));
    writeOutput(
      join(this.folder, `summary${suffix}.json`),
      `${JSON.stringify(summary, undefined, 2)}\n`,
    );
    return page;
  }
}

function describe(tally: Tally, results: Results, page: string | undefined): string[] {
  const { campaign, causes, neverReached } = tally;
  const untold = causes.length - MOST_CAUSES_PRINTED;
  const missed = AREAS.filter((area) => campaign.reachable[area].length > 0).map(
    (area) => `${neverReached[area].length} of ${campaign.reachable[area].length} ${area}`,
  );
  return [
    ...causes
      .slice(0, MOST_CAUSES_PRINTED)
      .flatMap(({ name, seeds, example: { violation, scenario } }) => [
        paint(`${name} (${plural(seeds.length, 'run')})`, 'red'),
        ...scenario.steps.map(({ at, text }) => paint(`  ${formatDuration(at)}: ${text}`)),
        paint(`  ${formatDuration(violation.at)}: ${violation.detail}`),
        paint(`  flatsat sim --scenario ${results.pathOf(scenario.seed)}`, 'dim'),
        '',
      ]),
    ...(untold > 0 ? [`and ${plural(untold, 'rarer cause')}`, ''] : []),
    ...campaign.limits.flatMap(({ why }, place) => {
      const runs = tally.runsAtLimit.get(place);
      return runs === undefined ? [] : [paint(`Known limit, in ${plural(runs, 'run')}: ${why}`)];
    }),
    `Never reached: ${missed.join(', ')}.`,
    ...(page === undefined ? [] : [paint(`Report: ${page}`)]),
    paint(`${campaign.mission.name}: ${headline(tally)}`, causes.length > 0 ? 'red' : 'green'),
  ];
}

export async function runCampaign(place: string, flags: CampaignFlags): Promise<void> {
  const { total, seeds } = seedsOf(flags);
  const mission = await findMission(place);
  const isBuiltIn = mission === (await BUILT_IN.get(mission.name)?.()) && !/[/\\.]/.test(place);
  const settings = {
    sheet:
      flags.monitors === undefined
        ? undefined
        : await openSheet(flags.monitors, mission.monitorSheets),
    duration: flags.for,
    mostPermanent: flags.permanent,
    only: flags.only,
    isStrict: flags.strict,
  };
  const campaign = campaignOf(mission, settings);
  const order = { ...settings, fingerprint: campaign.fingerprint() };
  const results = new Results(mission, place, flags);
  const runner = flags.queue
    ? await queueRunner(mission.name, order, {
        url: flags.queue,
        version: readManifest().version,
        note,
      })
    : poolRunner(place, order, Math.max(1, Math.min(flags.jobs, total)));

  const tally = new Tally(campaign);
  const bar = new ProgressBar(total, 'runs');
  const signal = interruption();
  const flying = runSeeds(runner, seeds, signal, (result) => {
    tally.add(result);
    if (result.finding) results.writeScenario(result.finding, isBuiltIn);
    bar.show(tally.runs, `${tally.failures} failed`);
  });
  // Whatever ends it, the runs that are done are reported.
  await flying
    .catch((error: unknown) => {
      if (tally.runs === 0) throw error;
    })
    .finally(() => bar.clear());
  const isComplete = tally.runs === total;
  if (!isComplete) note(`stopped after ${tally.runs} of ${plural(total, 'run')}`);
  const summary = { ...campaignJson(tally, results.pathOf), complete: isComplete };
  const isKept = flags.out !== undefined || tally.failures > 0;
  const page = isKept ? results.writeReport(tally, summary) : undefined;
  if (flags.json === true) printJson(summary);
  else printLines(describe(tally, results, page));
  await flying;
  if (tally.failures > 0) process.exitCode = EXIT.finding;
  else if (!isComplete) process.exitCode = EXIT.interrupted;
}
