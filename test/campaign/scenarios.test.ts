import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { missions } from '../../src/missions/index.js';
import { flyScenario } from '../../src/verify/judge/fly.js';
import { readScenario } from '../../src/verify/campaign/read-scenario.js';
import { Simulation } from '../../src/spacecraft/simulation.js';

function filesIn(folder) {
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true }) : [];
  return names.filter((name) => name.endsWith('.yaml')).map((name) => `${folder}/${name}`);
}

function replay(path, { isStrict }) {
  const scenario = readScenario(readFileSync(path, 'utf8'), path);
  const mission = missions.get(scenario.mission);
  const limits = isStrict ? [] : (mission.campaign?.limits ?? []);
  const simulation = new Simulation(mission, scenario);
  return { scenario, simulation, ...flyScenario(simulation, scenario, limits) };
}

test.each(filesIn('test/scenarios'))('%s, which once failed, flies clean', (path) => {
  const { scenario, violation, waived } = replay(path, { isStrict: false });
  expect(violation).toBeUndefined();
  // Or a waiver that was added later would pass for the cure.
  expect(waived).not.toContain(scenario.breaks);
});

test.each(filesIn('examples/scenarios'))('%s shows its weakness', (path) => {
  const { scenario, simulation } = replay(path, { isStrict: true });
  simulation.run(Math.max(0, scenario.duration - simulation.now));
  expect(simulation.violations.map(({ invariant }) => invariant)).toContain(scenario.breaks);
});
