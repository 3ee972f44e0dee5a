import { InputError } from '../core/errors.js';
import { microcontrollersOf } from '../sim/cortex-m/microcontroller.js';
import type { Simulation } from '../spacecraft/simulation.js';

/** From now on it is a detection when any node's firmware reaches that function. */
export function watchFunction({ world, mission }: Simulation, called: string): void {
  const name = called.slice(0, -'()'.length);
  const all = microcontrollersOf(world).map(({ detections }) => detections);
  if (all.length === 0)
    throw new InputError(`${called} is a function, and no node of ${mission.name} runs firmware`);
  const knowing = all.filter((each) => each.knows(name));
  // If none has it, the first refuses it.
  for (const each of knowing.length > 0 ? knowing : all) each.watch(name);
}
