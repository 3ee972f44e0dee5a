import { clipText, encode, type Siblings } from '../../core/layout/index.js';
import { BoundedQueue } from '../../core/queue.js';
import { seconds } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import type { RaisedEvent } from '../../flight/kernel/events.js';
import { SYSTEM_EVENTS } from '../../protocol/system-entries.js';
import { ASSERTION_FILES } from '../common-entries.js';
import { EVENT_DATA_BYTES, type EventRecord, eventService } from '../dialect/events.js';
import { housekeepingService } from '../dialect/housekeeping.js';
import { APP } from '../dialect/ids.js';
import { fromQb50Seconds } from '../dialect/numbers.js';
import type { Message } from '../dialect/service.js';
import { type Echo, echoOf, verificationService } from '../dialect/verification.js';
import { DEADLINE, IDLE_TIME } from './exchange.js';
import type { UpsatNode } from './upsat-node.js';

/** As many as fit one normal packet. */
const MOST_RECENT = 12;
const MOST_WAITING = 32;
const RETRY_AFTER = seconds(5);

interface Recorded {
  readonly message: Message<'report', EventRecord>;
  readonly record: EventRecord;
}

/** The kernel's events name a task, of which five letters fit. */
function dataOf({ type, data }: RaisedEvent): Uint8Array {
  const { task } = data;
  const fitted: Siblings =
    typeof task === 'string' ? { task: clipText(task, EVENT_DATA_BYTES - 1) } : data;
  const padded = new Uint8Array(EVENT_DATA_BYTES);
  padded.set(encode(type.layout, fitted).subarray(0, EVENT_DATA_BYTES));
  return padded;
}

/** Turns the node's events into records, and keeps the last for structure 3. */
export function recordEvents(subsystem: UpsatNode): Topic<Recorded> {
  const { node } = subsystem;
  const { parameters } = node;
  const recorded = new Topic<Recorded>();
  const recent = new BoundedQueue<EventRecord>(MOST_RECENT);
  node.events.raised.subscribe((event) => {
    const { id, severity } = event.type;
    // UPSat's own boot event follows, once the boot has been counted.
    if (id === SYSTEM_EVENTS.booted.id) return;
    if (id === SYSTEM_EVENTS.taskFailed.id) {
      parameters.assertionFile.set(ASSERTION_FILES.task);
      parameters.assertionLine.set(0);
    }
    const record = {
      source: node.dictionary.apid,
      event: id,
      tick: parameters.tick.raw,
      time: fromQb50Seconds(parameters.clock.raw),
      data: dataOf(event),
    };
    recent.pushOver(record);
    const message = severity === 'info' ? eventService.event : eventService.errorEvent;
    recorded.publish({ message, record });
  });
  subsystem.provide(housekeepingService.events, () => ({ events: recent.toArray() }));
  return recorded;
}

/**
 * Sends events to the OBC one at a time, each until a TM[1,1] answers it. So those of a time when
 * the OBC was off, such as the EPS's first half hour, reach its log too. Its task is `events`.
 */
export function sendEvents(subsystem: UpsatNode): void {
  const { node } = subsystem;
  const waiting = new BoundedQueue<Recorded>(MOST_WAITING);
  /** Made once, so that a late receipt fits every repeat. */
  let packet: Uint8Array | undefined;
  const task = node.onDemand({ name: 'events', deadline: DEADLINE }, () => {
    const next = waiting.peek();
    if (!next) return;
    packet ??= subsystem.pack(APP.obc, next.message, next.record);
    subsystem.exchange.route(packet);
    task.runAt(node.now() + RETRY_AFTER);
  });
  const isReceipt = (echo: Echo, sent: Echo): boolean =>
    echo.packetType === sent.packetType && echo.countLow === sent.countLow;
  recordEvents(subsystem).subscribe((recorded) => {
    if (!waiting.push(recorded)) node.parameters.eventsLost.increment();
    if (!packet) task.runAt(IDLE_TIME);
  });
  subsystem.onReport(APP.obc, verificationService.accepted, (echo) => {
    if (!packet || !isReceipt(echo, echoOf(packet))) return;
    packet = undefined;
    waiting.shift();
    task.runAt();
  });
}
