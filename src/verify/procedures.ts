import { days, formatDuration, type Microseconds, toSeconds } from '../core/time.js';
import { formatUtc } from '../core/utc.js';
import type { Operations } from '../ground/operations.js';
import type { Procedure } from '../ground/procedure/procedure.js';
import { ProcedureRun, type StepResult } from '../ground/procedure/procedure-run.js';
import { GroundTask } from '../ground/ground-task.js';
import type { Simulation } from '../spacecraft/simulation.js';

export const LONGEST_PROCEDURE: Microseconds = days(7);

export interface ProcedureReport {
  readonly procedure: string;
  readonly mission: string;
  readonly startedAt: string;
  readonly passed: boolean;
  /** Times are in seconds, from the start of the procedure. */
  readonly steps: readonly Omit<StepResult, 'error'>[];
}

/** A procedure under way on a ground. Whoever runs the clock moves it on. */
export class FlownProcedure {
  readonly run: ProcedureRun;
  private readonly task: GroundTask<void>;

  constructor(
    private readonly operations: Operations,
    procedure: Procedure,
    { allowsDangerous = true } = {},
  ) {
    const { ground, timeline, start } = operations;
    const now = (): Microseconds => timeline.now;
    this.run = new ProcedureRun(procedure, { ground, now, start, allowsDangerous });
    this.task = new GroundTask(timeline, this.run.sequence());
  }

  get isOver(): boolean {
    return this.task.ending !== undefined;
  }

  /** If it is not over, the step under way fails with `reasonIfCut`. */
  finish(
    reasonIfCut = `it was not over within ${formatDuration(LONGEST_PROCEDURE)}`,
  ): ProcedureReport {
    const { run, operations } = this;
    this.task.cancel();
    run.abandon(reasonIfCut);
    return {
      procedure: run.procedure.name,
      mission: operations.mission.name,
      startedAt: formatUtc(operations.start + run.startedAt),
      passed: run.passed,
      steps: run.steps.map(({ title, verdict, reason, duration, lines }) => ({
        title,
        verdict,
        reason,
        duration: toSeconds(duration),
        lines: lines.map((line) => ({ ...line, at: toSeconds(line.at) })),
      })),
    };
  }
}

/** Runs a ground procedure in virtual time, from now on. Its `warmUp` is for the caller to fly. */
export function runProcedure(simulation: Simulation, procedure: Procedure): ProcedureReport {
  const flown = new FlownProcedure(simulation, procedure);
  simulation.runUntil(() => flown.isOver, LONGEST_PROCEDURE);
  return flown.finish();
}

export function tallySteps({ steps }: ProcedureReport): string {
  return `${steps.filter(({ verdict }) => verdict === 'pass').length} of ${steps.length} pass`;
}
