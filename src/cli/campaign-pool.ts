import { Tinypool } from 'tinypool';
import { InputError } from '../core/errors.js';
import type { RunResult } from '../verify/campaign/campaign.js';
import type { Answer, Task } from './campaign-process.js';

/**
 * Node's compiler and collector would otherwise take a third of another core for each job, from the
 * other jobs or from the neighbours on a cluster. On the job's own thread they cost less in all.
 */
const ONE_CORE = '--single-threaded';

/** Processes that fly runs. Even a single run gets one, so that Ctrl-C is heard in the middle of it. */
export class CampaignPool {
  private readonly pool: Tinypool;

  constructor(jobs: number) {
    this.pool = new Tinypool({
      filename: new URL('campaign-process.js', import.meta.url).href,
      runtime: 'child_process',
      serialization: 'advanced',
      execArgv: [...process.execArgv, ONE_CORE],
      env: process.env as Record<string, string>,
      minThreads: jobs,
      maxThreads: jobs,
    });
    // Tells of a process that has ended while idle, as Ctrl-C ends them all. No run is lost.
    this.pool.on('error', () => undefined);
  }

  async run(task: Task): Promise<RunResult> {
    const answer = (await this.pool.run(task)) as Answer;
    if ('refusal' in answer) throw new InputError(answer.refusal);
    return answer;
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }
}
