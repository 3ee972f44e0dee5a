import type { Mission } from '../spacecraft/mission.js';
import { Simulation, type SimulationOptions } from '../spacecraft/simulation.js';

/**
 * Builds a mission in the simulator, at time zero. Only this waits: all that follows is synchronous.
 *
 * @example
 * const sat = await simulate(fdirBench, { seed: 7 });
 * sat.run('3h');
 * sat.inject('sensor1.dead');
 * sat.run('10s');
 * expect(sat.ground.send('obc.ping').completed).toBe(true);
 */
export function simulate(mission: Mission, options?: SimulationOptions): Promise<Simulation> {
  return Promise.resolve().then(() => new Simulation(mission, options));
}
