import { runAll } from '../host/campaign/runner.js';
import { type Trial, unflown } from '../verify/fmea/trial.js';
import type { Failure } from '../verify/sheets/fmea-sheet.js';
import { interruption } from './campaign-options.js';
import { FlightPool } from './flight-pool.js';
import { EXIT, note } from './output.js';
import type { RowJob } from './pool-process.js';
import { ProgressBar } from './progress-bar.js';

interface Work extends Omit<RowJob, 'kind' | 'failure'> {
  readonly jobs: number;
  /** For the progress bar: what the rows are called, and what is worth counting of them. */
  readonly unit: string;
  readonly counted: readonly [name: string, counts: (trial: Trial) => boolean];
}

/** Flies rows on all cores. Nothing if it is interrupted: half a table must not pass for a whole. */
export async function examineRows(
  failures: readonly Failure[],
  { jobs, unit, counted: [name, counts], ...job }: Work,
): Promise<Trial[] | undefined> {
  const flown = failures.filter(({ faults }) => faults.length > 0);
  const size = Math.max(1, Math.min(jobs, flown.length));
  const pool = new FlightPool(size);
  const runner = {
    capacity: 2 * size,
    run: (failure: Failure) => pool.examine({ ...job, failure }),
    close: () => pool.close(),
  };
  const trials = new Map<string, Trial>();
  const bar = new ProgressBar(flown.length, unit);
  await runAll(runner, flown.values(), interruption(), (trial) => {
    trials.set(trial.failure.id, trial);
    bar.show(trials.size, `${[...trials.values()].filter(counts).length} ${name}`);
  }).finally(() => bar.clear());
  if (trials.size === flown.length)
    return failures.map((failure) => trials.get(failure.id) ?? unflown(failure));
  note(`stopped after ${trials.size} of ${flown.length} ${unit}, so there is no verdict`);
  process.exitCode = EXIT.interrupted;
  return undefined;
}
