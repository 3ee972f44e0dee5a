import { equalBytes } from '../core/bytes.js';
import {
  describeEvent,
  followFailedActions,
  followHeard,
  type Happening,
  type Listener,
  type Source,
} from '../ground/happenings.js';
import type { Operations } from '../ground/operations.js';
import { qualify } from '../ground/protocol.js';
import type { News } from '../sim/on-board.js';
import type { SheetMonitor } from '../ground/sheets/monitor-sheet.js';
import { isSimulated } from '../spacecraft/outside.js';
import type { Simulation } from '../spacecraft/simulation.js';

/** What a watchdog's reset is called, among the names of monitors and events. */
export const WATCHDOG = 'watchdog';

export const isDetection = ({ kind, name }: Happening): boolean =>
  kind === 'detection' || (kind === 'reset' && name === WATCHDOG);

/** Among those names, a function of firmware is `recover_bus()`. */
export const isFunctionName = (name: string): boolean => name.endsWith('()');

/** Such as `4 t1`. */
export function monitorName({ ground: { protocol } }: Simulation, monitor: SheetMonitor): string {
  const { node, monitorId, parameterId } = monitor;
  const parameters = protocol.dictionaries.find(({ name }) => name === node)?.parameters.values();
  const parameter = [...(parameters ?? [])].find(({ id }) => id === parameterId);
  return `${monitorId} ${qualify(protocol, node, parameter?.name ?? '')}`;
}

/** Faults, resets and invariants. */
function followTruth({ world, invariants }: Simulation, listener: Listener): void {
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
  invariants.violations.subscribe(({ invariant, detail }) =>
    tell('violation', `${invariant}: ${detail}`),
  );
  invariants.restored.subscribe((invariant) => tell('recovery', `${invariant} holds again`));
}

/** Tells `listener` of simulated faults, and of what the ground hears the satellite make of them, from now on. */
export function followHappenings(operations: Operations, listener: Listener): void {
  if (isSimulated(operations)) followTruth(operations, listener);
  followHeard(operations, listener);
}

function describeNews(
  simulation: Simulation,
  news: News,
): (Omit<Happening, 'at'> & Partial<Happening>) | undefined {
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
    case 'function': {
      const name = `${news.name}()`;
      return { kind: 'detection', text: `${node} reaches ${name}`, name, at: news.at };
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
 * The same story as it happens on board, heard or not. A `detection` is the trip of a monitor, an
 * event that is more than information, or a function that is watched.
 */
export function followOnBoard(
  simulation: Simulation,
  listener: (happening: Happening) => void,
): void {
  const { world } = simulation;
  followTruth(simulation, listener);
  followFailedActions(simulation, listener);
  world.onBoard.news.subscribe((news) => {
    const told = describeNews(simulation, news);
    if (told) listener({ at: world.now, computer: news.computer, ...told });
  });
}
