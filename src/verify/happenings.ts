import { equalBytes } from '../core/bytes.js';
import { type JsonObject, present, type Siblings } from '../core/layout/index.js';
import { formatCall } from '../core/text.js';
import type { Microseconds } from '../core/time.js';
import { type Packet, qualify } from '../ground/protocol.js';
import type { EventType, Severity } from '../protocol/dictionary.js';
import { eventIdsOf } from '../protocol/recovery-policy.js';
import type { News } from '../sim/on-board.js';
import type { SheetMonitor } from '../ground/sheets/monitor-sheet.js';
import type { Simulation } from '../spacecraft/simulation.js';

/** What a watchdog's reset is called, among the names of monitors and events. */
export const WATCHDOG = 'watchdog';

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
interface Source {
  readonly node?: string;
  readonly severity?: Severity;
}

type Listener = (happening: Happening, source: Source) => void;

export const isDetection = ({ kind, name }: Happening): boolean =>
  kind === 'detection' || (kind === 'reset' && name === WATCHDOG);

/** Such as `4 t1`. */
export function monitorName({ ground: { protocol } }: Simulation, monitor: SheetMonitor): string {
  const { node, monitorId, parameterId } = monitor;
  const parameters = protocol.dictionaries.find(({ name }) => name === node)?.parameters.values();
  const parameter = [...(parameters ?? [])].find(({ id }) => id === parameterId);
  return `${monitorId} ${qualify(protocol, node, parameter?.name ?? '')}`;
}

function describeEvent(
  { ground }: Simulation,
  node: string,
  { type, data }: { readonly type: EventType; readonly data: Siblings },
): { name: string; text: string } {
  const name = qualify(ground.protocol, node, type.name);
  return { name, text: formatCall({ name, args: present(type.layout, data) as JsonObject }) };
}

/** The event that a packet reports, if any. It is a `detection` if a monitor of the sheet raises it. */
export function happeningOf(
  simulation: Simulation,
  { node, meaning: { event } }: Packet,
): (Omit<Happening, 'at'> & Source) | undefined {
  if (!event) return undefined;
  const { id, severity } = event.type;
  // Each node numbers its own events.
  const isOfMonitor = simulation.monitors.monitors.some(
    (monitor) => monitor.node === node && eventIdsOf(monitor.check).includes(id),
  );
  const { text } = describeEvent(simulation, node, event);
  return { kind: isOfMonitor ? 'detection' : 'event', text, node, severity };
}

/** Faults, resets and invariants, and the actions that the ground hears to have failed. */
function followTruth({ world, ground, promises }: Simulation, listener: Listener): void {
  const tell = (kind: Happening['kind'], text: string, source: Source = {}): void =>
    listener({ at: world.now, kind, text }, source);
  world.faults.changes.subscribe(({ injection, isStart }) => {
    if (isStart) tell('fault', injection.text);
    else tell('fault-over', `${injection.fault.name} has ended`);
  });
  world.resets.subscribe(({ at, node, cause, detail }) => {
    const text = `${node} resets: ${cause}${detail === undefined ? '' : ` (${detail})`}`;
    const name = cause === 'watchdog' ? WATCHDOG : undefined;
    listener({ at, kind: 'reset', text, name, computer: node }, { node });
  });
  ground.tracker.updates.subscribe(({ origin, command, steps }) => {
    const failure = origin === 'on-board' ? steps.at(-1)?.failure : undefined;
    if (failure)
      tell('action', `${command.text} failed: ${failure.reason}`, { node: command.type.node });
  });
  promises.violations.subscribe(({ invariant, detail }) =>
    tell('violation', `${invariant}: ${detail}`),
  );
  promises.restored.subscribe((invariant) => tell('recovery', `${invariant} holds again`));
}

/** Tells `listener` of faults, and of what the ground hears the satellite make of them, from now on. */
export function followHappenings(simulation: Simulation, listener: Listener): void {
  const { world, ground } = simulation;
  followTruth(simulation, listener);
  ground.packets.subscribe((packet) => {
    const event = happeningOf(simulation, packet);
    if (event) listener({ at: world.now, kind: event.kind, text: event.text }, event);
  });
  ground.tracker.updates.subscribe(({ origin, command: { text, type }, steps }) => {
    if (origin === 'on-board' && steps.length === 0)
      listener({ at: world.now, kind: 'action', text }, { node: type.node });
  });
}

function describeNews(simulation: Simulation, news: News): Omit<Happening, 'at'> | undefined {
  const { node } = news;
  switch (news.kind) {
    case 'monitor': {
      const { monitorId } = news;
      const monitor = simulation.monitors.monitors.find((each) => each.monitorId === monitorId);
      const text = `monitor ${monitor ? monitorName(simulation, monitor) : monitorId} trips`;
      return { kind: 'detection', text, name: String(monitorId) };
    }
    case 'event': {
      const dictionary = simulation.ground.protocol.dictionaries.find(({ name }) => name === node);
      const type = dictionary?.eventsById.get(news.eventId);
      if (!type) return undefined;
      const kind = type.severity === 'info' ? 'event' : 'detection';
      return { kind, ...describeEvent(simulation, node, { type, data: news.data }) };
    }
    case 'action': {
      const action = simulation.actions.find(
        (each) => each.node === node && equalBytes(each.compiled.packet, news.command),
      );
      return { kind: 'action', text: action?.compiled.text ?? `an event-action of ${node}` };
    }
  }
}

/**
 * The same story as it happens on board, heard or not. A `detection` is the trip of a monitor, or an
 * event that is more than information.
 */
export function followOnBoard(
  simulation: Simulation,
  listener: (happening: Happening) => void,
): void {
  const { world } = simulation;
  followTruth(simulation, listener);
  world.onBoard.news.subscribe((news) => {
    const told = describeNews(simulation, news);
    if (told) listener({ at: world.now, computer: news.computer, ...told });
  });
}
