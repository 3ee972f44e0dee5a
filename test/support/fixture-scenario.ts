import { readFileSync } from 'node:fs';
import { missions } from '../../src/missions/index.js';
import { Simulation } from '../../src/spacecraft/simulation.js';
import { readScenario } from '../../src/verify/campaign/read-scenario.js';
import { stageScenario } from '../../src/verify/judge/stage.js';

/** Flies one of `test/fixtures/scenarios` for its length, and gives its resets too. */
export function replayFixture(name) {
  const path = `test/fixtures/scenarios/${name}.yaml`;
  const scenario = readScenario(readFileSync(path, 'utf8'), path);
  const simulation = new Simulation(missions.get(scenario.mission), scenario);
  const resets = [];
  simulation.world.resets.subscribe((reset) => resets.push(reset));
  stageScenario(simulation, scenario.steps);
  simulation.run(scenario.duration);
  return { simulation, resets };
}
