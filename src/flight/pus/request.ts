import { NO_BYTES } from '../../core/bytes.js';
import { encode, u16 } from '../../core/layout/index.js';
import type { Outcome, Refusal } from '../../core/refusal.js';
import { type Failure, FAILURES } from '../../protocol/pus/failures.js';
import { ACKNOWLEDGE, requestIdOf, sourceIdOf } from '../../protocol/pus/packets.js';
import type { Message, Messages } from '../../protocol/pus/service.js';
import type { verificationService } from '../../protocol/pus/services/st01-verification.js';
import type { Ending } from '../kernel/work.js';
import type { Delivery } from '../net/paced-sender.js';
import type { Downlink } from './downlink.js';

export type VerificationReports = Messages<ReturnType<typeof verificationService.messages>>;
type FailureReport = VerificationReports['startFailed'];

/**
 * One command on its way through ST[01]. It counts as started from its first reply, step or wait,
 * so a refusal before that is a failed start, and one after it a failed completion.
 */
export class PusRequest {
  readonly sourceId: number;
  private readonly requestId: number;
  private readonly acknowledge: number;
  private stage: 'new' | 'started' | 'start-failed' = 'new';
  private failedStep: Failure | undefined;
  private lastLongReply: Delivery | undefined;

  constructor(
    packet: Uint8Array,
    private readonly downlink: Downlink,
    private readonly reports: VerificationReports,
  ) {
    this.requestId = requestIdOf(packet);
    this.sourceId = sourceIdOf(packet);
    this.acknowledge = packet[6] ?? 0;
  }

  reply<Values>(message: Message<'report', Values>, values: Values): void {
    this.start();
    this.lastLongReply = this.downlink.send(message, values, this.sourceId) ?? this.lastLongReply;
  }

  /**
   * Carries out each entry of a list. A bad one gets its own failed start, with its index, and the
   * good ones still run. Such a command is then reported neither as started nor as complete.
   */
  each<Entry>(entries: readonly Entry[], carryOut: (entry: Entry) => Outcome): void {
    entries.forEach((entry, index) => {
      const refusal = carryOut(entry);
      if (refusal === undefined) return;
      this.stage = 'start-failed';
      this.reportFailure(this.reports.startFailed, refusal, encode(u16, index));
    });
  }

  /** Prepares each entry of a list. A bad one is refused as by `each`, and then none is given back. */
  allOrNone<Entry, Prepared extends object>(
    entries: readonly Entry[],
    prepare: (entry: Entry) => Prepared | Refusal,
  ): Prepared[] | undefined {
    const prepared: Prepared[] = [];
    this.each(entries, (entry) => {
      const result = prepare(entry);
      if (typeof result === 'string') return result;
      prepared.push(result);
      return undefined;
    });
    return prepared.length === entries.length ? prepared : undefined;
  }

  /** Looks up each key, refusing unknown ones as `each` does. */
  select<Key, Item>(keys: readonly Key[], table: ReadonlyMap<Key, Item>): Item[] {
    this.each(keys, (key) => (table.has(key) ? undefined : 'unknown-id'));
    return keys.flatMap((key) => table.get(key) ?? []);
  }

  /** As `select`, where no keys at all stand for the whole table. */
  selectOrAll<Key, Item>(keys: readonly Key[], table: ReadonlyMap<Key, Item>): Item[] {
    return keys.length === 0 ? [...table.values()] : this.select(keys, table);
  }

  /** Reports a step. After a failed one the rest may run, but the command does not complete. */
  step(stepId: number, outcome?: Outcome): void {
    const { requestId, reports } = this;
    this.start();
    if (outcome !== undefined) {
      this.failedStep ??= outcome;
      const { code } = FAILURES[outcome];
      this.reply(reports.progressFailed, { requestId, stepId, code, data: NO_BYTES });
    } else if (this.acknowledge & ACKNOWLEDGE.progress) {
      this.reply(reports.progressed, { requestId, stepId });
    }
  }

  start(): void {
    if (this.stage !== 'new') return;
    this.stage = 'started';
    this.reportSuccess(this.reports.started, ACKNOWLEDGE.start);
  }

  /** For the dispatcher. */
  accept(): void {
    this.reportSuccess(this.reports.accepted, ACKNOWLEDGE.acceptance);
  }

  /** For the dispatcher. */
  reject(failure: Failure, by: 'notAccepted' | 'routingFailed'): void {
    this.reportFailure(this.reports[by], failure);
  }

  /** For the dispatcher, with what the handler gave back. The end never overtakes a reply. */
  finish(ending: Ending): void {
    if (this.lastLongReply) this.lastLongReply.whenDone(() => this.reportEnd(ending));
    else this.reportEnd(ending);
  }

  private reportEnd(ending: Ending): void {
    const { reports } = this;
    const failure = ending ?? this.failedStep;
    if (failure !== undefined) {
      this.reportFailure(
        this.stage === 'started' ? reports.completionFailed : reports.startFailed,
        failure,
      );
    } else if (this.stage !== 'start-failed') {
      this.start();
      this.reportSuccess(reports.completed, ACKNOWLEDGE.completion);
    }
  }

  private reportSuccess(report: VerificationReports['accepted'], flag: number): void {
    if (this.acknowledge & flag)
      this.downlink.send(report, { requestId: this.requestId }, this.sourceId);
  }

  private reportFailure(
    report: FailureReport,
    failure: Failure,
    data: Uint8Array = NO_BYTES,
  ): void {
    const { requestId, sourceId } = this;
    this.downlink.send(report, { requestId, code: FAILURES[failure].code, data }, sourceId);
  }
}
