import type { CampaignOptions, RunResult } from '../../verify/campaign/campaign.js';
import type { Sheet } from '../../ground/sheets/sheet.js';

/** What another process or machine needs to set up the same campaign, once it has the mission. */
export interface Order extends Omit<CampaignOptions, 'monitors'> {
  /** The cells of a user's sheet, so that no worker needs the file. */
  readonly sheet?: Sheet | string;
  /** Without it, no worker checks that its mission flies alike. */
  readonly fingerprint?: string;
}

/** Somewhere to have flights flown: a campaign's seeds, unless told otherwise. */
export interface Runner<Task = number, Result = RunResult> {
  /** How many to hand it at once. */
  readonly capacity: number;
  run(task: Task): Promise<Result>;
  /** Gives up what is under way. */
  close(): Promise<void>;
}

/** Keeps `runner` busy until the tasks are done, or `signal` says to stop. Then closes it. */
export async function runAll<Task, Result>(
  runner: Runner<Task, Result>,
  tasks: Iterator<Task, undefined>,
  signal: AbortSignal,
  onResult: (result: Result) => void,
): Promise<void> {
  let isOver = signal.aborted;
  const work = async (): Promise<void> => {
    for (let task = tasks.next().value; task !== undefined && !isOver; task = tasks.next().value) {
      const result = await runner.run(task);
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
