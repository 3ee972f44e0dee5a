import { type JsonObject, present, type Siblings } from '../core/layout/index.js';
import { formatCall } from '../core/text.js';
import type { Microseconds } from '../core/time.js';
import type { EventType, Severity } from '../protocol/dictionary.js';
import { eventIdsOf } from '../protocol/recovery-policy.js';
import type { Operations } from './operations.js';
import { type Packet, qualify } from './protocol.js';

/** One line in the story of a run. */
export interface Happening {
  readonly at: Microseconds;
  readonly kind:
    'fault' | 'fault-over' | 'detection' | 'event' | 'action' | 'reset' | 'violation' | 'recovery';
  readonly text: string;
  /** What an FMEA's `detected by` calls it: a monitor's id, an event's name, or `watchdog`. */
  readonly name?: string;
  /** Where it happened, if on board. */
  readonly computer?: string;
}

/** Where a happening came from, as far as that is known. */
export interface Source {
  readonly node?: string;
  readonly severity?: Severity;
}

export type Listener = (happening: Happening, source: Source) => void;

export function describeEvent(
  { ground }: Operations,
  node: string,
  { type, data }: { readonly type: EventType; readonly data: Siblings },
): { name: string; text: string } {
  const name = qualify(ground.protocol, node, type.name);
  return { name, text: formatCall({ name, args: present(type.layout, data) as JsonObject }) };
}

/** The event that a packet reports, if any. It is a `detection` if a monitor of the sheet raises it. */
export function happeningOf(
  operations: Operations,
  { node, meaning: { event } }: Packet,
): (Omit<Happening, 'at'> & Source) | undefined {
  if (!event) return undefined;
  const { id, severity } = event.type;
  // Each node numbers its own events.
  const isOfMonitor = operations.monitors.monitors.some(
    (monitor) => monitor.node === node && eventIdsOf(monitor.check).includes(id),
  );
  const { text } = describeEvent(operations, node, event);
  return { kind: isOfMonitor ? 'detection' : 'event', text, node, severity };
}

/** The on-board actions that the ground hears to have failed. */
export function followFailedActions({ ground, timeline }: Operations, listener: Listener): void {
  ground.tracker.updates.subscribe(({ origin, command, steps }) => {
    const failure = origin === 'on-board' ? steps.at(-1)?.failure : undefined;
    if (!failure) return;
    const text = `${command.text} failed: ${failure.reason}`;
    listener({ at: timeline.now, kind: 'action', text }, { node: command.type.node });
  });
}

/** Tells `listener` of the events and on-board actions that the ground hears of, from now on. */
export function followHeard(operations: Operations, listener: Listener): void {
  const { ground, timeline } = operations;
  followFailedActions(operations, listener);
  ground.packets.subscribe((packet) => {
    const event = happeningOf(operations, packet);
    if (event) listener({ at: timeline.now, kind: event.kind, text: event.text }, event);
  });
  ground.tracker.updates.subscribe(({ origin, command: { text, type }, steps }) => {
    if (origin === 'on-board' && steps.length === 0)
      listener({ at: timeline.now, kind: 'action', text }, { node: type.node });
  });
}
