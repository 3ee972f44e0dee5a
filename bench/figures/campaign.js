import { CampaignPool } from '../../dist/cli/campaign-pool.js';
import { runSeeds } from '../../dist/host/campaign/runner.js';
import { fdirBench } from '../../dist/index.js';
import { Campaign } from '../../dist/verify/campaign/campaign.js';
import { median, show } from '../measure.js';

const ROUNDS = 5;
const RUNS = 120;
const order = { fingerprint: new Campaign(fdirBench).fingerprint() };

/** By the wall clock, since the point is to use more cores. So the machine must be quiet. */
async function runsPerSecond(pool, workers) {
  const runner = {
    capacity: 2 * workers,
    run: (seed) => pool.run({ mission: fdirBench.name, order, seed }),
    close: async () => {},
  };
  const startedMs = performance.now();
  await runSeeds(runner, Array(RUNS).keys(), new AbortController().signal, () => {});
  return RUNS / ((performance.now() - startedMs) / 1000);
}

export default async function () {
  const sides = [2, 1].map((workers) => ({ workers, pool: new CampaignPool(workers), rates: [] }));
  // Each worker compiles its own code, which takes it some hundred runs.
  for (let round = -2; round < ROUNDS; round++) {
    for (const { workers, pool, rates } of sides) {
      const rate = await runsPerSecond(pool, workers);
      if (round >= 0) rates.push(rate);
    }
  }
  await Promise.all(sides.map(({ pool }) => pool.close()));
  show('Runs of a campaign on fdir-bench per second', [
    ['two workers', median(sides[0].rates)],
    ['one worker', median(sides[1].rates)],
  ]);
}
