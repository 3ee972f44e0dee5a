import { BoundedQueue } from '../../core/queue.js';
import { days, type Microseconds } from '../../core/time.js';
import type { Simulation } from '../../spacecraft/simulation.js';

const SAMPLES_PER_ORBIT = 20;
/** A battery that would last longer than this is left to the power budget. */
export const LONGEST_DRAIN: Microseconds = days(3);

/** Makes the test of whether the battery has lost so much in the last orbit that it will run flat. */
export function watchDrain({ world, spacecraft: { orbit } }: Simulation): () => boolean {
  if (!orbit?.battery) return () => false;
  const { battery } = orbit;
  const { period } = orbit.space.orbit;
  const charges = new BoundedQueue<number>(SAMPLES_PER_ORBIT);
  let isDraining = false;
  const sample = (): void => {
    const earlier = charges.size === SAMPLES_PER_ORBIT ? (charges.peek() ?? 0) : 0;
    isDraining = (earlier - battery.charge) * (LONGEST_DRAIN / period) > battery.charge;
    charges.pushOver(battery.charge);
  };
  world.timeline.every(Math.floor(period / SAMPLES_PER_ORBIT), sample, world.now);
  return () => isDraining;
}
