import { encode } from '../../../core/layout/index.js';
import type { Refusal } from '../../../core/refusal.js';
import type { Sequence } from '../../../core/sequence.js';
import { FormerMessages } from '../../../protocol/pus/former-messages.js';
import { parseTelecommand, sourceIdOf } from '../../../protocol/pus/packets.js';
import type { Messages } from '../../../protocol/pus/service.js';
import type { ScheduleMessageSpecs } from '../../../protocol/pus/services/schedule-messages.js';
import { verificationService } from '../../../protocol/pus/services/st01-verification.js';
import { apidOf, SEQUENCE_MODULUS, sequenceCountOf } from '../../../protocol/space-packet.js';
import type { Ending } from '../../kernel/work.js';
import { type Activity, STANDING } from '../../schedule/agenda.js';
import { EVERYTHING, type Selection } from '../../schedule/changes.js';
import type { Draft } from '../../schedule/draft.js';
import type { Miss, Schedule } from '../../schedule/schedule.js';
import type { Handler } from '../dispatcher.js';
import { replyAtLength } from '../long-reply.js';
import { PusRequest } from '../request.js';
import type { Handlers, Pus } from '../serve.js';

type Timing = Pick<Activity, 'at' | 'period'>;
type Reports = Pick<
  Messages<ScheduleMessageSpecs>,
  | 'activityDetails'
  | 'activitySummaries'
  | 'subScheduleStatus'
  | 'scheduleGroupStatus'
  | 'scheduleStatus'
>;

/** Between the values of a service's `AxisLayouts` and the points of the schedule's axis. */
export interface Scale {
  timingOf(at: unknown): Timing;
  tagOf(timing: Timing): unknown;
  pointOf(point: unknown): number;
  stepsOf(by: number): number;
}

type ActivityId = Readonly<Record<'sourceId' | 'apid' | 'sequenceCount', number>>;

/** The arguments that pick activities: ids, or a filter, or none for all. */
interface Choice {
  readonly ids?: readonly ActivityId[];
  readonly window?: { readonly kind: string; readonly from?: unknown; readonly to?: unknown };
  readonly subSchedules?: readonly number[] | undefined;
  readonly groups?: readonly number[] | undefined;
}

const MISS_CODES: Readonly<Record<Miss['reason'], Refusal>> = {
  overdue: 'timeout',
  disabled: 'wrong-state',
  uncertain: 'device-failed',
};

function idOf(command: Uint8Array): ActivityId {
  return {
    sourceId: sourceIdOf(command),
    apid: apidOf(command),
    sequenceCount: sequenceCountOf(command),
  };
}

const keyOf = (id: ActivityId): number =>
  (id.sourceId * 2048 + id.apid) * SEQUENCE_MODULUS + id.sequenceCount;

/** Nothing if no id is known. Each unknown one gets a failure report. */
function selectByIds(
  ids: readonly ActivityId[],
  draft: Draft,
  request: PusRequest,
): Selection | undefined {
  const selection = { ...EVERYTHING, keys: ids.map(keyOf) };
  const known = new Set(ids.length === 0 ? [] : draft.select(selection).map(({ key }) => key));
  request.each(selection.keys, (key) => (known.has(key) ? undefined : 'unknown-id'));
  return known.size > 0 ? selection : undefined;
}

function connect(schedule: Schedule, { profile, downlink, dispatcher }: Pus): void {
  const reports = profile.messagesOf(verificationService);
  schedule.upgradeCommand = new FormerMessages(profile).upgrade;
  schedule.isLinkIdle = () => downlink.pacer.isIdle();
  schedule.released.subscribe(({ command }) => dispatcher.release(command));
  schedule.missed.subscribe(({ activity, reason }) =>
    new PusRequest(activity.command, downlink, reports).reject(MISS_CODES[reason], 'routingFailed'),
  );
}

/** What ST[11] and ST[22] both do. */
export function scheduleHandlers(
  schedule: Schedule,
  scale: Scale,
  reports: Reports,
  pus: Pus,
): Handlers<ScheduleMessageSpecs> {
  connect(schedule, pus);
  const entryOf = (activity: Activity): ActivityId & Omit<Activity, 'at'> & { at: unknown } => ({
    ...activity,
    ...idOf(activity.command),
    at: scale.tagOf(activity),
  });
  const canBeReported = (activity: Activity): boolean =>
    encode(reports.activityDetails.layout, { activities: [entryOf(activity)] }).length <=
    pus.downlink.maxDataBytes;

  const editChosen = (
    { ids, window, subSchedules = [], groups = [] }: Choice,
    request: PusRequest,
    plan: (draft: Draft, selection: Selection) => Ending,
  ): Sequence<Ending> =>
    schedule.edit((draft) => {
      const from = window?.from === undefined ? -Infinity : scale.pointOf(window.from);
      const to = window?.to === undefined ? Infinity : scale.pointOf(window.to);
      if (from > to) return 'bad-data';
      const selection = ids
        ? selectByIds(ids, draft, request)
        : { from, to, keys: [], subSchedules, groups };
      return selection && plan(draft, selection);
    });
  const remove: Handler<Choice> = (choice, request) =>
    editChosen(choice, request, (draft, selection) => draft.delete(selection));
  const shift: Handler<Choice & { readonly by: number }> = (choice, request) =>
    editChosen(choice, request, (draft, selection) =>
      draft.shift(selection, scale.stepsOf(choice.by)),
    );
  const list = (form: 'activityDetails' | 'activitySummaries'): Handler<Choice> =>
    function* (choice, request) {
      let activities: ReturnType<typeof entryOf>[] = [];
      const refusal = yield* editChosen(choice, request, (draft, selection) => {
        activities = draft.select(selection).map(entryOf);
      });
      if (refusal) return refusal;
      return yield* form === 'activityDetails'
        ? replyAtLength(pus, request, reports.activityDetails, { activities })
        : replyAtLength(pus, request, reports.activitySummaries, { activities });
    };
  const turn =
    <Which extends 'subSchedules' | 'groups'>(
      which: Which,
      isEnabled: boolean,
    ): Handler<Readonly<Record<Which, readonly number[]>>> =>
    ({ [which]: ids }, request) =>
      schedule.edit((draft) =>
        request.each(ids.length === 0 ? [...draft[which].keys()] : ids, (id) =>
          draft.switch(which, id, isEnabled),
        ),
      );

  return {
    enableSchedule: () => schedule.edit((draft) => draft.setEnabled(true)),
    disableSchedule: () => schedule.edit((draft) => draft.setEnabled(false)),
    resetSchedule: () => schedule.edit((draft) => draft.reset()),
    insertActivities: ({ subSchedule = STANDING, activities }, request) =>
      schedule.edit((draft) =>
        request.each(activities, ({ group = STANDING, at, command }) => {
          const activity = {
            key: keyOf(idOf(command)),
            ...scale.timingOf(at),
            subSchedule,
            group,
            command,
          };
          // A damaged command is refused now, and not on the day that it is needed.
          return parseTelecommand(command).ok && canBeReported(activity)
            ? draft.insert(activity)
            : 'bad-data';
        }),
      ),
    deleteActivities: remove,
    deleteFilteredActivities: remove,
    shiftActivities: shift,
    shiftFilteredActivities: shift,
    shiftAllActivities: shift,
    detailActivities: list('activityDetails'),
    detailFilteredActivities: list('activityDetails'),
    detailAllActivities: list('activityDetails'),
    summariseActivities: list('activitySummaries'),
    summariseFilteredActivities: list('activitySummaries'),
    summariseAllActivities: list('activitySummaries'),
    reportSubSchedules: (_, request) =>
      schedule.edit((draft) =>
        request.reply(reports.subScheduleStatus, {
          subSchedules: draft
            .statusOf('subSchedules')
            .map(([subSchedule, enabled]) => ({ subSchedule, enabled })),
        }),
      ),
    reportScheduleStatus: (_, request) =>
      schedule.edit(({ status }) =>
        request.reply(reports.scheduleStatus, {
          ...status,
          isKnown: status.now !== undefined,
          now: scale.tagOf({ at: status.now ?? 0, period: 0 }),
        }),
      ),
    enableSubSchedules: turn('subSchedules', true),
    disableSubSchedules: turn('subSchedules', false),
    createScheduleGroups: ({ groups }, request) =>
      schedule.edit((draft) =>
        request.each(groups, ({ group, enabled }) => draft.createGroup(group, enabled)),
      ),
    deleteScheduleGroups: ({ groups }, request) =>
      schedule.edit((draft) => {
        const all = [...draft.groups.keys()].filter((group) => group !== STANDING);
        request.each(groups.length === 0 ? all : groups, (group) => draft.deleteGroup(group));
      }),
    enableScheduleGroups: turn('groups', true),
    disableScheduleGroups: turn('groups', false),
    reportScheduleGroups: (_, request) =>
      schedule.edit((draft) =>
        request.reply(reports.scheduleGroupStatus, {
          groups: draft.statusOf('groups').map(([group, enabled]) => ({ group, enabled })),
        }),
      ),
  };
}
