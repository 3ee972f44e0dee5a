import { concatBytes } from '../../../core/bytes.js';
import type { ValueOf } from '../../../core/layout/index.js';
import { minutes } from '../../../core/time.js';
import { type Activity, STANDING } from '../../../flight/schedule/agenda.js';
import { EVERYTHING, type Selection } from '../../../flight/schedule/changes.js';
import type { Draft } from '../../../flight/schedule/draft.js';
import { isCommandPacket, sequenceCountOf, UNSEGMENTED } from '../../../protocol/space-packet.js';
import { APP } from '../../dialect/ids.js';
import { fromQb50Seconds, u32le } from '../../dialect/numbers.js';
import {
  amended,
  appIdOf,
  dataOf,
  parsePacket,
  peerIdOf,
  serviceOf,
  subtypeOf,
} from '../../dialect/packet.js';
import {
  FIXED_FIELDS,
  SCHEDULE_SLOTS,
  type scheduleService,
  TIME_TYPE,
} from '../schedule-service.js';
import type { Failure } from './card.js';

const EPOCH = fromQb50Seconds(0);
const SHORTEST_INTERVAL = minutes(1);
export const NODES: readonly number[] = [APP.obc, APP.eps, APP.adcs, APP.comms];
const KEY_MARK = 0x30;

type Insertion = ValueOf<typeof scheduleService.scheduleCommand.layout>;
type Slot = ValueOf<typeof scheduleService.scheduleSummary.layout>['slots'][number];

const countOf = ({ command }: Pick<Activity, 'command'>): number => sequenceCountOf(command) & 0xff;
/** An activity's key holds its time type, node and key on the wire. Its group is its node. */
export const wireKeyOf = ({ key }: Activity): number => key & 0xff;
export const only = ({ key }: Activity): Selection => ({ ...EVERYTHING, keys: [key] });
export const fieldsOf = ({
  key,
  at,
  period,
}: Activity): Pick<Slot, 'timeType' | 'at' | 'interval'> => ({
  timeType: key >> 16,
  at: Math.min(Math.max(at, EPOCH), fromQb50Seconds(u32le.max)),
  interval: period,
});

/** By its key, or else by its sequence count. */
export function find(all: readonly Activity[], node: number, key: number): Activity | undefined {
  const ofNode = all.filter(({ group }) => group === node);
  return (
    ofNode.find((each) => wireKeyOf(each) === key) ?? ofNode.find((each) => countOf(each) === key)
  );
}

/** UPSat's key gives four counts one name. Where that is taken, the next free number stands in. */
function freeKey(others: readonly Activity[], count: number): number {
  const taken = new Set(others.map(wireKeyOf));
  let key = taken.has(count | KEY_MARK) ? count : count | KEY_MARK;
  while (taken.has(key)) key = (key + 1) & 0xff;
  return key;
}

export function flawIn(insertion: Insertion): Failure {
  const { timeType, interval, command } = insertion;
  for (const [name, { value, status }] of Object.entries(FIXED_FIELDS))
    if (insertion[name as keyof typeof FIXED_FIELDS] !== value) return status;
  if (timeType !== TIME_TYPE.once && timeType !== TIME_TYPE.repeating) return 'time-type';
  if (interval > 0 && (interval < SHORTEST_INTERVAL || timeType === TIME_TYPE.once))
    return 'interval';
  const inner = parsePacket(command);
  if (!inner.ok) return inner.status === 'app-id' ? 'destination' : inner.status;
  return isCommandPacket(command) && NODES.includes(inner.appId) ? undefined : 'destination';
}

export function insert(draft: Draft, { timeType, at, interval, command }: Insertion): Failure {
  const node = appIdOf(command);
  const all = draft.select();
  const others = all.filter(({ group }) => group === node);
  if (others.some((each) => countOf(each) === countOf({ command }))) return 'logic';
  if (all.length >= SCHEDULE_SLOTS) return 'schedule-full';
  // One that holds anything and is disabled has lost part of its history, and waits for TC[11,1].
  if (all.length === 0) draft.setEnabled(true);
  draft.createGroup(node, true);
  return draft.insert({
    key: (timeType << 16) | (node << 8) | freeKey(others, countOf({ command })),
    at,
    period: interval,
    subSchedule: STANDING,
    group: node,
    command: amended(command, { ack: 0 }),
  });
}

export function summaryOf(
  activity: (Activity & { readonly isEnabled: boolean }) | undefined,
): Slot {
  if (!activity)
    return {
      isUsed: false,
      isEnabled: false,
      node: 0,
      key: 0,
      timeType: 0,
      at: EPOCH,
      interval: 0,
    };
  const { isEnabled, group: node } = activity;
  return { isUsed: true, isEnabled, node, key: wireKeyOf(activity), ...fieldsOf(activity) };
}

export function detailOf({
  group,
  command,
}: Activity): ValueOf<typeof scheduleService.scheduledDetail.layout> {
  const data = dataOf(command);
  return {
    node: group,
    isCommand: true,
    sequenceFlags: UNSEGMENTED,
    sequenceCount: countOf({ command }),
    dataBytes: data.length,
    ack: 0,
    service: serviceOf(command),
    subtype: subtypeOf(command),
    source: peerIdOf(command),
    data: concatBytes([data, Uint8Array.of(0)]),
  };
}
