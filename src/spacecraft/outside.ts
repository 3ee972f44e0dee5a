import { InputError, lookUp } from '../core/errors.js';
import type { Operations } from '../ground/operations.js';
import type { Mission, Spacecraft } from './mission.js';
import type { Simulation } from './simulation.js';

/** The mode of a satellite whose truth the simulator does not have. */
export const OUTSIDE_MODE = 'outside';

interface PartlyOutside extends Spacecraft {
  readonly outside?: readonly string[];
}

/** The nodes that have been left out. */
export const outsideNodes = ({ spacecraft }: Simulation): readonly string[] =>
  (spacecraft as PartlyOutside).outside ?? [];

/** False for the ground station of a real satellite. */
export const isSimulated = (operations: Operations): operations is Simulation =>
  'world' in operations;

/**
 * The mission with some of its computers left out, for real ones to stand in for on their serial
 * lines. The simulator knows nothing of those, so it judges no invariants and names no mode.
 */
export function withoutNodes(mission: Mission, nodes: readonly string[]): Mission {
  return {
    ...mission,
    liveSpeed: 1,
    build(world, setup): PartlyOutside {
      const spacecraft = mission.build(world, setup);
      const wired = [...world.lines.values()].flatMap(({ near, far }) => [near.node, far.node]);
      const known = new Map([...world.computers].map(([name, each]) => [name, { name, each }]));
      const outside = nodes.map((node) => {
        const { name, each: computer } = lookUp('node', node, known);
        if (!wired.includes(name))
          throw new InputError(`${name} is on no serial line, so nothing outside can replace it`);
        computer.leaveOut();
        return name;
      });
      return { ...spacecraft, outside, mode: () => OUTSIDE_MODE, invariants: () => [] };
    },
  };
}
