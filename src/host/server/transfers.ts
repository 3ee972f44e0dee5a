import { InputError, messageOf, within } from '../../core/errors.js';
import type { Json } from '../../core/layout/index.js';
import type { Sequence } from '../../core/sequence.js';
import { type Microseconds, minutes, parseDuration, seconds } from '../../core/time.js';
import type { Operations } from '../../ground/operations.js';
import { Exchange } from '../../ground/transfer/exchange.js';
import type { TransferFailure, TransferOptions } from '../../ground/transfer/transfer.js';
import { GroundTask } from '../../ground/ground-task.js';
import type { TransferEntry } from './transfer-api.js';

const MOST_REMEMBERED = 32;
const ANSWER_TIME = seconds(3);
/** Two thirds of a line of 115,200 baud, which leaves room for other commands. */
const DEFAULT_BYTES_PER_SECOND = 7680;
const MOST_BYTES_PER_SECOND = 10_000_000;
const DEFAULT_PATIENCE = minutes(2);

/** A request's query, from which `rate`, `patience` and `node` are taken. */
export type Query = Readonly<Partial<Record<string, string>>>;

interface JobTools extends TransferOptions {
  readonly exchange: Exchange;
  readonly onPhase: (phase: string) => void;
}

interface JobSpec {
  readonly kind: string;
  /** Asking for the same title again while it runs gives the job that is under way. */
  readonly title: string;
  readonly query: Query;
  run(tools: JobTools): Sequence<{ readonly ok: true; readonly result?: Json } | TransferFailure>;
}

interface Job {
  entry: TransferEntry;
  task?: GroundTask<void>;
}

export function durationIn(query: Query, name: string, otherwise: Microseconds): Microseconds {
  const text = query[name];
  return text === undefined ? otherwise : within(name, () => parseDuration(text));
}

function rateIn({ rate }: Query): number {
  const count = Number(rate ?? DEFAULT_BYTES_PER_SECOND);
  if (count >= 1 && count <= MOST_BYTES_PER_SECOND) return count;
  throw new InputError(`rate: it must be from 1 to ${MOST_BYTES_PER_SECOND} bytes a second`);
}

/** Transfers that run in the ground's time, and outlast the request that began them. */
class Transfers {
  private jobs: readonly Job[] = [];
  private jobsMade = 0;

  constructor(private readonly operations: Operations) {}

  /** Oldest first. */
  list(): TransferEntry[] {
    return this.jobs.map(({ entry }) => entry);
  }

  start(spec: JobSpec): TransferEntry {
    const { kind, title, query } = spec;
    const { ground, timeline } = this.operations;
    const rival = this.list().find((each) => each.kind === kind && each.state === 'running');
    if (rival?.title === title) return rival;
    if (rival) throw new InputError(`transfer ${rival.id} (${rival.title}) is still running`);
    const settings = {
      exchange: new Exchange(ground, ANSWER_TIME, query.node),
      bytesPerSecond: rateIn(query),
      patience: durationIn(query, 'patience', DEFAULT_PATIENCE),
    };
    const progress = { pageCount: 0, pagesDone: 0, pagesTried: 0, isInContact: true };
    const job: Job = {
      entry: { id: ++this.jobsMade, kind, title, state: 'running', phase: 'starting', ...progress },
    };
    const update = (news: Partial<TransferEntry>): void => {
      job.entry = { ...job.entry, ...news };
    };
    function* follow(): Sequence {
      try {
        const { ok, ...ending } = yield* spec.run({
          ...settings,
          now: () => timeline.now,
          onProgress: update,
          onPhase: (phase) => update({ phase }),
        });
        update({ ...ending, state: ok ? 'completed' : 'failed' });
      } catch (error) {
        // It would otherwise come out of the timeline, and end the flight.
        update({ state: 'failed', reason: messageOf(error) });
      }
    }
    job.task = new GroundTask(timeline, follow());
    this.jobs = [...this.jobs, job].filter(
      ({ entry }) => entry.state === 'running' || entry.id > this.jobsMade - MOST_REMEMBERED,
    );
    return job.entry;
  }

  /** The satellite keeps the pages that it has. */
  cancel(id: number): TransferEntry | undefined {
    const job = this.jobs.find(({ entry }) => entry.id === id);
    if (job?.entry.state === 'running') {
      job.task?.cancel();
      job.entry = { ...job.entry, state: 'cancelled' };
    }
    return job?.entry;
  }
}

const byOperations = new WeakMap<Operations, Transfers>();

/** The one list that all of a server's routes share. */
export function transfersOf(operations: Operations): Transfers {
  const transfers = byOperations.get(operations) ?? new Transfers(operations);
  byOperations.set(operations, transfers);
  return transfers;
}
