import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { seconds } from '../src/core/time.js';
import { delfiN3xt, estcube1, reference, ttSat, upsat } from '../src/missions/index.js';
import { readScenario } from '../src/verify/campaign/read-scenario.js';
import { stageScenario } from '../src/verify/judge/stage.js';
import { Simulation } from '../src/spacecraft/simulation.js';

/** Flies with `node` reset again and again. */
function inResetLoop(mission, node, { period = 45, faults = [], isCommissioned = true } = {}) {
  const sat = new Simulation(mission, { isCommissioned });
  for (const fault of faults) sat.inject(fault, '1s');
  sat.world.timeline.every(seconds(period), () => sat.inject(`${node}.reset`));
  return sat;
}

function onBoard(sat, name) {
  const { node, parameter } = sat.ground.reading(name);
  return sat.world.onBoard.parameters.get(node).peek(parameter.id);
}

test('the reference’s command-loss timer counts on through a loop of resets', () => {
  const path = 'test/fixtures/scenarios/comms-resets-in-a-silence.yaml';
  const scenario = readScenario(readFileSync(path, 'utf8'), path);
  const sat = new Simulation(reference, scenario);
  stageScenario(sat, scenario.steps);
  sat.run(scenario.duration);
  expect(sat.ground.value('comms.groundSilence')).toBeGreaterThan(1150);
  expect(sat.ground.value('comms.groundSilence')).toBeLessThanOrEqual(1200);
});

test.each([
  ['estcube-1', 'com.groundSilence', estcube1, []],
  ['estcube-1', 'com.idleTime', estcube1, []],
  ['upsat', 'comms.groundSilence', upsat, []],
  ['tt-sat', 'comms.groundSilence', ttSat, []],
  ['reference', 'adcs.tumbleTime', reference, ['torquers.dead', 'body.tumble rate=10']],
])('on %s, so does %s', (_, name, mission, faults) => {
  const sat = inResetLoop(mission, name.split('.')[0], { faults });
  sat.run('10min');
  expect(onBoard(sat, name)).toBeGreaterThan(500);
  expect(onBoard(sat, name)).toBeLessThanOrEqual(600);
});

test('an EPS of upsat that keeps resetting still cycles a silent OBC', () => {
  const sat = inResetLoop(upsat, 'eps', { faults: ['obc.dead until=power-cycle'] });
  const cycled = [];
  sat.world.parts.get('obc-rail').options.powerLost.subscribe(() => cycled.push(sat.now));
  sat.run('25min');
  expect(cycled.length).toBe(1);
  expect(cycled[0]).toBeGreaterThan(seconds(1200));
});

test('an EPS of tt-sat that keeps resetting still rations the ADCS', () => {
  const sat = inResetLoop(ttSat, 'eps', { period: 300, faults: ['battery.drained to=0.14'] });
  expect(sat.runUntil(() => sat.now > seconds(60) && !sat.truth('adcs.running'), '35min')).toBe(
    true,
  );
});

test.each([
  ['upsat', upsat, 'eps', 9, 'antenna.deployed', '3h'],
  ['delfi-n3xt', delfiN3xt, 'obc-a', 45, 'panel-xm.deployed', '20min'],
])(
  '%s deploys, and not early, though it keeps resetting',
  (_, mission, node, period, truth, limit) => {
    const sat = inResetLoop(mission, node, { period, isCommissioned: false });
    expect(sat.runUntil(() => sat.truth(truth), limit)).toBe(true);
    expect(sat.violations.filter(({ invariant }) => /quiet|delay/.test(invariant))).toEqual([]);
  },
);
