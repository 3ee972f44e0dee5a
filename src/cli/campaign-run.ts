import { InputError } from '../core/errors.js';
import { plural } from '../core/text.js';
import { formatDuration, type Microseconds } from '../core/time.js';
import type { UnixTime } from '../core/utc.js';
import { queueRunner } from '../host/campaign/queue.js';
import { runAll, type Runner } from '../host/campaign/runner.js';
import { openSheet } from '../host/sheet-file.js';
import { AREAS } from '../verify/campaign/coverage.js';
import { campaignJson, describeWaived, headline, Tally } from '../verify/campaign/tally.js';
import type { Mission } from '../spacecraft/mission.js';
import { interruption } from './campaign-options.js';
import { Results, type Shard } from './campaign-results.js';
import { findMission, isPath } from './find-mission.js';
import { noteUnloadedMonitors, withSwaps } from './firmware-notes.js';
import { recordSwaps } from './firmware-options.js';
import { firmwareLines, type LcovOptions, prepareLcov } from './firmware-report.js';
import { FlightPool } from './flight-pool.js';
import { readManifest } from './manifest.js';
import { loadOrbit, type OrbitOptions } from './orbit-options.js';
import { EXIT, note, paint, printJson, printLines } from './output.js';
import { campaignOf, type FingerprintJob } from './pool-process.js';
import { ProgressBar } from './progress-bar.js';

const MOST_CAUSES_PRINTED = 20;

export interface CampaignFlags extends OrbitOptions, LcovOptions {
  readonly start?: UnixTime;
  readonly runs: number;
  readonly seed: number;
  readonly for?: Microseconds;
  readonly monitors?: string;
  readonly firmware?: readonly string[];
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
  if (index > runs)
    throw new InputError(`--shard: ${index}/${count} gets none of the ${plural(runs, 'run')}`);
  function* seeds(): Generator<number, undefined> {
    for (let run = index - 1; run < runs; run += count) yield seed + run;
  }
  return { total: Math.ceil((runs - index + 1) / count), seeds: seeds() };
}

/** Even for a queue, the first flight is a process's: flight code may never come back from it. */
async function runnerOf(
  { name }: Mission,
  job: Omit<FingerprintJob, 'kind'>,
  { queue: url, jobs }: Pick<CampaignFlags, 'queue' | 'jobs'>,
): Promise<Runner> {
  const pool = new FlightPool(url ? 1 : jobs);
  const fingerprint = await pool.fingerprint(job).catch(async (error: unknown) => {
    await pool.close();
    throw error;
  });
  const order = { ...job.order, fingerprint };
  if (url) {
    await pool.close();
    return queueRunner(name, order, { url, version: readManifest().version, note });
  }
  return {
    // One run waits for each job, so that none is idle while its result is taken in.
    capacity: 2 * jobs,
    run: (seed) => pool.run({ ...job, order, seed }),
    close: () => pool.close(),
  };
}

function describe(
  tally: Tally,
  results: Results,
  page: string | undefined,
  { firmware }: CampaignFlags,
): string[] {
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
      const runs = tally.runsByWaiver.get(place);
      return runs === undefined ? [] : [paint(`Waived in ${plural(runs, 'run')}: ${why}`)];
    }),
    ...(tally.waivedRuns > 0 ? [describeWaived(tally)] : []),
    ...firmwareLines(tally.firmware),
    `Never reached: ${missed.join(', ')}.`,
    ...(page === undefined ? [] : [paint(`Report: ${page}`)]),
    paint(
      `${withSwaps(campaign.mission.name, firmware)}: ${headline(tally)}`,
      causes.length > 0 || tally.runs === 0 ? 'red' : 'green',
    ),
  ];
}

export async function runCampaign(place: string, flags: CampaignFlags): Promise<void> {
  const { total, seeds } = seedsOf(flags);
  if (flags.queue && flags.firmware) {
    throw new InputError(
      '--firmware cannot go through a queue, whose workers fly their own copies of the mission; give the node its "firmware" in the declaration, or split the runs with --shard',
    );
  }
  const mission = await findMission(place, flags.firmware);
  const order = {
    sheet:
      flags.monitors === undefined
        ? undefined
        : await openSheet(flags.monitors, mission.monitorSheets),
    duration: flags.for,
    mostPermanent: flags.permanent,
    only: flags.only,
    isStrict: flags.strict,
    orbit: await loadOrbit(mission, flags, { start: flags.start, duration: flags.for }),
  };
  const campaign = campaignOf(mission, order);
  noteUnloadedMonitors(mission, campaign.monitors);
  const swaps = await recordSwaps(flags.firmware ?? []);
  const results = new Results(mission, isPath(place) ? place : undefined, flags, swaps);
  const writeLcov = prepareLcov(flags, () => campaign.specimen().world);
  const jobs = Math.min(flags.jobs, total);
  const runner = await runnerOf(
    mission,
    { mission: place, firmware: flags.firmware, order },
    { ...flags, jobs },
  );

  const tally = new Tally(campaign);
  const bar = new ProgressBar(total, 'runs');
  const signal = interruption();
  const flying = runAll(runner, seeds, signal, (result) => {
    tally.add(result);
    if (result.finding) results.writeScenario(result.finding);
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
  const page = results.writeReport(tally, summary);
  writeLcov?.(tally.firmware);
  if (flags.json === true) printJson(summary);
  else printLines(describe(tally, results, page, flags));
  await flying;
  if (tally.failures > 0) process.exitCode = EXIT.finding;
  else if (!isComplete) process.exitCode = EXIT.interrupted;
}
