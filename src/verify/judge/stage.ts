import { lookUp, within } from '../../core/errors.js';
import { parseCall } from '../../core/text.js';
import { compileCommand } from '../../ground/commands.js';
import type { GroundProtocol } from '../../ground/protocol.js';
import { nameOf, type Step } from '../campaign/scenario.js';
import type { Simulation } from '../../spacecraft/simulation.js';
import { type Disturbance, disturbanceOf, Judge, NO_OUTAGE } from './judge.js';
import { trySending } from '../../ground/try-sending.js';

interface Prepared {
  /** Of its fault, command or activity. */
  readonly name: string;
  readonly disturbance: Disturbance;
  take(): void;
}

function prepare(simulation: Simulation, step: Step, checker: () => GroundProtocol): Prepared {
  const { mission, world, ground } = simulation;
  const plain = { name: nameOf(step), disturbance: NO_OUTAGE };
  switch (step.verb) {
    case 'inject': {
      const injection = world.faults.parse(step.text);
      return {
        name: injection.fault.name,
        disturbance: disturbanceOf(simulation, injection),
        take: () => world.faults.inject(injection),
      };
    }
    case 'send':
      compileCommand(checker(), parseCall(step.text));
      return { ...plain, take: () => void trySending(ground, step.text) };
    case 'start': {
      const activities = new Map(Object.entries(mission.campaign?.activities ?? {}));
      const start = lookUp('activity', step.text, activities);
      return { ...plain, take: () => start(simulation) };
    }
  }
}

/**
 * Sets steps to be taken in a flight that has not begun, under a judge. `onStep` is told just before
 * each, with the name of its fault, command or activity.
 */
export function stageSteps(
  simulation: Simulation,
  steps: readonly Step[],
  onStep?: (step: Step, name: string) => void,
): Judge {
  // Encoding counts commands, so the ground's own protocol must not be used for a mere check.
  let protocol: GroundProtocol | undefined;
  const checker = (): GroundProtocol => (protocol ??= simulation.mission.createProtocol());
  const judge = new Judge(simulation);
  for (const step of steps) {
    const prepared = within(step.place ?? step.verb, () => prepare(simulation, step, checker));
    simulation.world.timeline.at(step.at, () => {
      onStep?.(step, prepared.name);
      judge.disturb(prepared.disturbance);
      prepared.take();
    });
  }
  return judge;
}

/** The same for a scenario, which may have no step at all. */
export function stageScenario(
  ...[simulation, steps, onStep]: Parameters<typeof stageSteps>
): Judge {
  const judge = stageSteps(simulation, steps, onStep);
  if (steps.length === 0) judge.disturb(NO_OUTAGE);
  return judge;
}
