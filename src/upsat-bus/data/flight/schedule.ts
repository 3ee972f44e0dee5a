import { encode, record } from '../../../core/layout/index.js';
import { BoundedQueue } from '../../../core/queue.js';
import type { Outcome } from '../../../core/refusal.js';
import type { Sequence } from '../../../core/sequence.js';
import { days, type Microseconds, ms } from '../../../core/time.js';
import { timeAxis } from '../../../flight/schedule/axes.js';
import { EVERYTHING, type Selection } from '../../../flight/schedule/changes.js';
import type { Draft } from '../../../flight/schedule/draft.js';
import { Schedule } from '../../../flight/schedule/schedule.js';
import { Journal } from '../../../flight/storage/journal.js';
import { fromQb50Seconds } from '../../dialect/numbers.js';
import { DEADLINE } from '../../flight/exchange.js';
import type { UpsatNode } from '../../flight/upsat-node.js';
import { SCHEDULE_SLOTS, SCHEDULED, scheduleService } from '../schedule-service.js';
import { STORE } from '../storage-service.js';
import type { Card, Failure } from './card.js';
import type { DataNode } from './node.js';
import {
  detailOf,
  fieldsOf,
  find,
  flawIn,
  insert,
  NODES,
  only,
  summaryOf,
  wireKeyOf,
} from './schedule-entries.js';

/** A clock that reads January 2000 has not been set. */
const EARLIEST_CLOCK = fromQb50Seconds(0) + days(31);
/** So that commands of one second do not overflow a queue, and the last still leaves within it. */
const RELEASE_PAUSE = ms(20);

/** Service 11, over a schedule on the card. Its tasks are `schedule` and `release`. */
export class CommandSchedule {
  private readonly schedule: Schedule;

  constructor(
    private readonly node: DataNode,
    private readonly subsystem: UpsatNode,
    private readonly card: Card,
  ) {
    const journal = new Journal(card.scheduleMemory, card.damageIn(STORE.schedule));
    const axis = timeAxis(node.board.realTimeClock);
    this.schedule = new Schedule(node, { name: 'schedule', journal, axis });
    this.schedule.missed.subscribe(({ activity, reason }) => {
      if (reason !== 'disabled')
        node.raise('commandMissed', { node: activity.group, key: wireKeyOf(activity), reason });
    });
    this.startReleasing();
    this.serve();
  }

  get ranAt(): Microseconds {
    return this.schedule.ranAt;
  }

  /** For store 13, where file 1 is the next to be released. */
  fileOf(file: number): Uint8Array | undefined {
    const all = this.schedule.read();
    const activity = typeof all === 'string' ? undefined : all[file - 1];
    return (
      activity && encode(record(SCHEDULED), { ...fieldsOf(activity), command: activity.command })
    );
  }

  /** Within `card.change`. */
  clear(): Sequence<Outcome> {
    return this.schedule.edit((draft) => draft.reset());
  }

  private startReleasing(): void {
    const { node, subsystem } = this;
    const due = new BoundedQueue<Uint8Array>(2 * SCHEDULE_SLOTS);
    const task = node.onDemand({ name: 'release', deadline: DEADLINE }, () => {
      const next = due.peek();
      if (next && subsystem.exchange.route(next)) due.shift();
      if (due.size > 0) task.runAt(node.now() + RELEASE_PAUSE);
    });
    this.schedule.released.subscribe((activity) => {
      if (due.push(activity.command)) task.runAt();
      else
        node.raise('commandMissed', {
          node: activity.group,
          key: wireKeyOf(activity),
          reason: 'overdue',
        });
    });
  }

  /** A time that has passed is `time-spec`. */
  private edit(plan: (draft: Draft) => Failure): Sequence<Failure> {
    const { schedule } = this;
    return this.card.change(STORE.schedule, function* () {
      let refusal: Failure;
      const failure = yield* schedule.edit((draft) => {
        refusal = plan(draft);
        return refusal === undefined ? undefined : 'aborted';
      });
      return refusal === 'bad-data' ? 'time-spec' : (refusal ?? failure);
    });
  }

  private editOne(
    node: number,
    key: number,
    plan: (draft: Draft, one: Selection) => Failure,
  ): Sequence<Failure> {
    return this.edit((draft) => {
      const activity = find(draft.select(), node, key);
      return activity ? plan(draft, only(activity)) : 'data';
    });
  }

  private setRelease(node: number, isEnabled: boolean): Failure | Sequence<Failure> {
    if (!NODES.includes(node)) return 'destination';
    return this.edit((draft) => {
      if (isEnabled) draft.setEnabled(true);
      draft.createGroup(node, isEnabled);
      return draft.switch('groups', node, isEnabled);
    });
  }

  private serve(): void {
    const { schedule, card } = this;
    const messages = scheduleService;
    const checkCard = (): Sequence<Failure> => this.edit(() => undefined);
    this.subsystem.serve(messages, {
      enableRelease: ({ node }) => this.setRelease(node, true),
      disableRelease: ({ node }) => this.setRelease(node, false),
      clearSchedule: () => card.change(STORE.schedule, () => this.clear()),
      scheduleCommand: (insertion) => {
        if (this.node.board.realTimeClock.now() < EARLIEST_CLOCK) return 'clock-invalid';
        return flawIn(insertion) ?? this.edit((draft) => insert(draft, insertion));
      },
      deleteScheduled: ({ node, key }) =>
        this.editOne(node, key, (draft, one) => {
          draft.delete(one);
          return undefined;
        }),
      shiftScheduled: ({ node, key, by }) =>
        this.editOne(node, key, (draft, one) => draft.shift(one, by)),
      shiftPeriod: () => 'not-implemented',
      shiftSchedule: ({ by }) => this.edit((draft) => draft.shift(EVERYTHING, by)),
      reportScheduled({ node, key }, request) {
        const all = schedule.read();
        if (typeof all === 'string') return card.problem ?? all;
        const activity = find(all, node, key);
        if (activity) request.reply(messages.scheduledDetail, detailOf(activity));
        return activity ? undefined : 'data';
      },
      reportSchedule(_, request) {
        const all = schedule.read();
        if (typeof all === 'string') return card.problem ?? all;
        const slots = Array.from({ length: SCHEDULE_SLOTS }, (__, slot) => summaryOf(all[slot]));
        request.reply(messages.scheduleSummary, { slots });
        return undefined;
      },
      loadSchedule: checkCard,
      saveSchedule: checkCard,
    });
  }
}
