import type { Mission } from '../spacecraft/mission.js';
import { fdirBench } from './fdir-bench/index.js';
import { reference } from './reference/index.js';
import { estcube1 } from './estcube-1/index.js';
import { ttSat } from './tt-sat/index.js';
import { upsat } from './upsat/index.js';
import { delfiN3xt } from './delfi-n3xt/index.js';

export { fdirBench, reference, estcube1, upsat, ttSat, delfiN3xt };

/** The built-in missions, by name. */
export const missions: ReadonlyMap<string, Mission> = new Map(
  [reference, fdirBench, estcube1, upsat, ttSat, delfiN3xt].map((mission) => [
    mission.name,
    mission,
  ]),
);
export { simulatedSandbox } from '../host/sandbox.js';
