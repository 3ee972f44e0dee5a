import type { CampaignOptions, RunResult } from '../../verify/campaign/campaign.js';
import type { Sheet } from '../../verify/sheets/sheet.js';

/** What another process or machine needs to set up the same campaign, once it has the mission. */
export interface Order extends Omit<CampaignOptions, 'monitors'> {
  /** The cells of a user's sheet, so that no worker needs the file. */
  readonly sheet?: Sheet | string;
  readonly fingerprint: string;
}

/** Somewhere to have a campaign's runs flown. */
export interface Runner {
  /** How many to hand it at once. */
  readonly capacity: number;
  run(seed: number): Promise<RunResult>;
  /** Gives up what is under way. */
  close(): Promise<void>;
}

/** Keeps `runner` busy until the seeds are done, or `signal` says to stop. Then closes it. */
export async function runSeeds(
  runner: Runner,
  seeds: Iterator<number, undefined>,
  signal: AbortSignal,
  onResult: (result: RunResult) => void,
): Promise<void> {
  let isOver = signal.aborted;
  const work = async (): Promise<void> => {
    for (let seed = seeds.next().value; seed !== undefined && !isOver; seed = seeds.next().value) {
      const result = await runner.run(seed);
      if (!signal.aborted) onResult(result);
    }
  };
  try {
    await Promise.race([
      Promise.all(Array.from({ length: runner.capacity }, work)),
      new Promise((resolve) => signal.addEventListener('abort', resolve)),
    ]);
  } finally {
    isOver = true;
    await runner.close();
  }
}
