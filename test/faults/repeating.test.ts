import { expect, test } from 'vitest';
import { minutes, seconds, toSeconds } from '../../src/core/time.js';
import { fdirBench } from '../../src/missions/index.js';
import { Simulation } from '../../src/spacecraft/simulation.js';
import { Mix } from '../../src/verify/campaign/mix.js';
import { flyScenario } from '../../src/verify/judge/fly.js';
import { Waivers } from '../../src/verify/judge/waivers.js';
import { replayFixture } from '../support/fixture-scenario.js';
import { injectAt, trialOf, withPlan } from '../support/judge.js';

function inject(text) {
  const simulation = new Simulation(fdirBench);
  const { faults } = simulation.world;
  const changes = [];
  faults.changes.subscribe(({ isStart }) =>
    changes.push(`${isStart ? '+' : '-'}${toSeconds(simulation.now)}`),
  );
  simulation.inject(text);
  return { simulation, faults, changes };
}

test('a reset every 30 s comes every 30 s, and breaks nothing', () => {
  const { simulation, resets } = replayFixture('repeating-fault');
  expect(resets.map(({ at }) => toSeconds(at))).toEqual(
    Array.from({ length: 20 }, (_, index) => 30 * (index + 1)),
  );
  expect(simulation.violations).toEqual([]);
});

test('each occurrence lasts "until", and mending between two ends them all', () => {
  const { simulation, faults, changes } = inject('umbilical.cut until=2s every=10s');
  simulation.run(seconds(15));
  expect(faults.active).toHaveLength(1);
  simulation.mend('umbilical');
  simulation.run(minutes(1));
  expect([changes, faults.active]).toEqual([['+0', '-2', '+10', '-12'], []]);
});

test('one that is still in force does not strike again, and a new injection replaces it', () => {
  const { simulation, changes } = inject('fram.dead until=power-cycle every=10s');
  simulation.run(seconds(25));
  simulation.inject('fram.dead until=1s');
  simulation.run(minutes(1));
  expect(changes).toEqual(['+0', '-25', '+25', '-26']);
});

test.each([
  ['obc.reset every=10ms', /every: it must be at least 1 s/],
  ['obc.power-cut until=5s every=5s', /longer than "until"/],
  ['obc.dead every=5s', /give "until" too/],
])('%s is refused', (text, message) => {
  expect(() => inject(text)).toThrow(message);
});

test('a row is timed from each occurrence, and each outage is allowed for', () => {
  const row = { inject: 'obc.power-cut until=20s every=1min', 'recover within': '30 s' };
  const trial = trialOf(fdirBench, row, { watch: minutes(5) });
  expect([trial.reasons, trial.outcome]).toEqual([[], 'recovered']);
  expect(trial.recoveredAfter).toBeGreaterThan(seconds(20));
});

test('the judge comes to an end, and fails a satellite that never gets to work', () => {
  const fly = (text) =>
    flyScenario(
      new Simulation(fdirBench),
      { steps: [injectAt(1.4, text)], duration: minutes(1) },
      [],
    );
  // A lapse is open whenever the flight looks whether it may stop.
  const brief = fly('obc.power-cut until=3.5s every=5s');
  expect([brief.violation?.invariant, brief.waived]).toEqual([undefined, []]);
  expect(fly('obc.hang every=1s').violation).toBeDefined();
});

test('a waiver holds for each occurrence, and not between them', () => {
  const simulation = new Simulation(fdirBench);
  const waivers = new Waivers(simulation, [{ after: ['fram.dead'], breaks: ['x'], why: '' }]);
  const step = injectAt(0, 'fram.dead until=10s every=1min');
  waivers.note(step);
  simulation.inject(step.text);
  simulation.run(minutes(2));
  const isExcused = (at) =>
    waivers.at(seconds(at), { name: 'x', recoveryTime: seconds(5) }).length > 0;
  expect([5, 30, 65, 74, 90].map(isExcused)).toEqual([true, false, true, true, false]);
});

test('a campaign repeats some of the faults that its mission lets repeat', () => {
  const faults = { 'obc.reset': { every: [minutes(1), minutes(1)] } };
  const mix = new Mix(new Simulation(withPlan(fdirBench, { faults })), ['obc.reset']);
  const steps = [1, 2, 3, 4].flatMap((seed) => mix.draw(seed, minutes(5), 0));
  expect(new Set(steps.map(({ text }) => text.replace(/every=.*1 ?min.*/, 'again')))).toEqual(
    new Set(['obc.reset', 'obc.reset again']),
  );
});
