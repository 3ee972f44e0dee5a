import { type Microseconds, ms } from '../../core/time.js';
import type { Simulation } from '../../spacecraft/simulation.js';
import type { Scenario } from '../campaign/scenario.js';

/** Stands for an invariant when a model of the hardware, or a check, throws. */
export const SIMULATOR_RUNS = 'simulator-runs';
/** Stands for one when flight code loops for ever, or ends the process that flies it. */
export const NEVER_HANGS = 'never-hangs';

/** Shows a watcher outside the process that a flight still moves on, and how far it has come. */
export interface Pulse {
  /** A flight begins, or takes a step. `flown` has the steps so far. */
  step(flown: Scenario): void;
  beat(now: Microseconds): void;
}

/** Busy firmware may run slower than real time, and must not be taken for a loop without end. */
const CHIP_BEAT = ms(100);

/** Runs for `duration`, and beats at its end at least. */
export function runBeating(simulation: Simulation, duration: Microseconds, pulse?: Pulse): void {
  const end = simulation.now + duration;
  const step = pulse && simulation.timeline.runner ? CHIP_BEAT : duration;
  while (simulation.now < end) {
    simulation.run(Math.min(step, end - simulation.now));
    pulse?.beat(simulation.now);
  }
}
