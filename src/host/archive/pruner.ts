import { Topic } from '../../core/topic.js';
import type { UnixTime } from '../../core/utc.js';
import type { Database } from './database.js';

/** Room is made in small steps, so that none holds up the simulation. */
const PRUNED_ROWS = 500;
const PRUNED_CHUNKS = 50;
/** Of an event or a command beside its text, with its index. */
const ROW_BYTES = 60;

export interface Limit {
  readonly bytes: number;
  /** Unless it is `kept`, every event and command stays, and they do not count towards the limit. */
  readonly kind: 'kept' | 'temporary' | 'memory';
}

const NEWS: Readonly<Record<Limit['kind'], (size: string) => string>> = {
  kept: (size) => `the archive has reached its limit of ${size}, and now drops the oldest`,
  temporary: (size) =>
    `the temporary archive has reached ${size}, and now drops its oldest packets and samples; events and commands stay, and --state keeps everything`,
  memory: (size) =>
    `the disk is full and the archive in memory has reached ${size}, so it now drops its oldest packets and samples; events and commands stay`,
};

/** Holds an archive to its limit, if it has one, by dropping the oldest. */
export class Pruner {
  /** Once in a run, in words. */
  readonly began = new Topic<string>();
  private hasBegun = false;
  private sparedBytes = 0;

  constructor(
    private readonly database: Database,
    private limit: Limit | undefined,
  ) {}

  holdTo(limit: Limit | undefined): void {
    [this.limit, this.hasBegun, this.sparedBytes] = [limit, false, 0];
  }

  /** Call for each event and command. */
  spare(text: string): void {
    if (this.limit && this.limit.kind !== 'kept') this.sparedBytes += text.length + ROW_BYTES;
  }

  makeRoom(): void {
    const { database, limit } = this;
    if (!limit) return;
    const tables = limit.kind === 'kept' ? ['packets', 'events', 'commands'] : ['packets'];
    while (database.usedBytes - this.sparedBytes > limit.bytes) {
      const cut = this.nextCut(tables);
      if (cut === undefined) return;
      for (const table of tables) database.write(`DELETE FROM ${table} WHERE at <= ?`, [cut]);
      database.write('DELETE FROM chunks WHERE series IN (SELECT id FROM series) AND last <= ?', [
        cut,
      ]);
      this.announce(limit);
    }
  }

  private nextCut(tables: readonly string[]): UnixTime | undefined {
    const cuts = [
      ...tables.map(
        (table) => `SELECT max(at) FROM (SELECT at FROM ${table} ORDER BY at LIMIT ${PRUNED_ROWS})`,
      ),
      `SELECT max(last) FROM (SELECT last FROM chunks ORDER BY id LIMIT ${PRUNED_CHUNKS})`,
    ].flatMap((sql) => this.database.number(sql) ?? []);
    return cuts.length > 0 ? Math.min(...cuts) : undefined;
  }

  private announce({ bytes, kind }: Limit): void {
    if (this.hasBegun) return;
    this.hasBegun = true;
    const size = `${Number((bytes / 2 ** 20).toPrecision(3))} MiB`;
    this.began.publish(NEWS[kind](size));
  }
}
