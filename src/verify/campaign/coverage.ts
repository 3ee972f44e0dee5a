import { qualify } from '../../ground/protocol.js';
import { microcontrollersOf } from '../../sim/cortex-m/microcontroller.js';
import { followOnBoard, monitorName } from '../happenings.js';
import type { Simulation } from '../../spacecraft/simulation.js';

export const AREAS = ['faults', 'monitors', 'actions', 'events'] as const;

/** Names in each area: all that there are, or those that a run reached. */
export type Coverage = Readonly<Record<(typeof AREAS)[number], readonly string[]>>;

/** Ids that a dictionary leaves free for users' monitors. */
const SPARE_EVENT = /^event\d+$/;

export function allThereIs(simulation: Simulation): Coverage {
  const { world, ground, monitors } = simulation;
  const functions = microcontrollersOf(world).flatMap(({ detections }) => [...detections.watched]);
  return {
    faults: [...world.faults.catalogue.keys()],
    monitors: monitors.monitors.map((monitor) => monitorName(simulation, monitor)),
    actions: [...new Set(monitors.actions.map(({ text }) => text))],
    events: ground.protocol.dictionaries
      .flatMap(({ name: node, events }) =>
        [...events.keys()]
          .filter((name) => !SPARE_EVENT.test(name))
          .map((name) => qualify(ground.protocol, node, name)),
      )
      .concat([...new Set(functions)].map((name) => `${name}()`)),
  };
}

/** Notes what a flight reaches on board, whether or not the ground hears of it. */
export function followCoverage(simulation: Simulation): () => Coverage {
  const { world, monitors: sheet } = simulation;
  const [faults, actions, names] = [new Set<string>(), new Set<string>(), new Set<string>()];
  world.faults.changes.subscribe(({ injection }) => faults.add(injection.fault.name));
  followOnBoard(simulation, ({ kind, name, text }) => {
    if (kind === 'action') actions.add(text);
    else if (name !== undefined) names.add(name);
  });
  return () => ({
    faults: [...faults],
    monitors: sheet.monitors
      .filter(({ monitorId }) => names.has(String(monitorId)))
      .map((monitor) => monitorName(simulation, monitor)),
    actions: [...actions],
    events: [...names],
  });
}
