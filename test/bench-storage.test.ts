import { describe, expect, test } from 'vitest';
import { fdirBench, simulate } from '../src/index.js';
import { ask, listen, refusals } from './support/rig.js';

async function flying(options) {
  const sat = await simulate(fdirBench, options);
  const heard = listen(sat);
  sat.run('1s');
  const strike = (fault) => {
    sat.inject(fault);
    sat.run('3s');
  };
  const logged = () => heard.flatMap(({ meaning }) => meaning.log?.text ?? []).join('\n');
  return { sat, strike, logged, cut: () => strike('obc.power-cut until=1s') };
}

const limitOverheating = (high) => ({
  monitors: [
    {
      monitorId: 12,
      parameterId: 'tMedian',
      repetitions: 2,
      check: { type: 'limit', low: -99, high, highEventId: 7 },
    },
  ],
});
const overheatingLimit = (sat) =>
  ask(sat, 'reportMonitors', { monitorIds: [12] })[0].monitors[0].check.high;
const eventsNamed = (sat, wanted) => sat.events.filter(({ name }) => name === wanted);

test('bootCount follows the truth through every kind of reset, and an upset', async () => {
  const { sat, strike } = await flying();
  for (const fault of ['obc.reset', 'flash.data-upset', 'obc.power-cut until=1s', 'obc.hang'])
    strike(fault);
  sat.run('2s');
  expect([sat.ground.value('bootCount'), sat.truth('obc.boots')]).toEqual([4, 4]);
});

describe('commanded monitors and actions', () => {
  test('are all there after a cut that follows the completion at once', async () => {
    const { sat, cut } = await flying();
    const tables = () =>
      ['reportMonitors', 'reportFunctionalMonitors', 'reportActions'].map((name) => ask(sat, name));
    ask(sat, 'modifyMonitors', limitOverheating(44));
    ask(sat, 'disableMonitors', { monitorIds: [0] });
    ask(sat, 'setTransitionDelay', { delay: '2s' });
    ask(sat, 'addFunctionalMonitors', {
      functionals: [{ functionalId: 1, eventId: 20, monitorIds: [1, 2] }],
    });
    ask(sat, 'protectFunctionalMonitors', { functionalIds: [1] });
    ask(sat, 'addActions', { actions: [{ eventId: 20, command: 'restartSensors' }] });
    const before = tables();
    ask(sat, 'disableEventActions');
    cut();
    expect(tables()).toEqual(before);
    sat.inject('ambient.step to=45');
    sat.run('3s');
    expect([eventsNamed(sat, 'overheating').length, sat.truth('obc.boots')]).toEqual([1, 2]);
  });

  test('are old or new after a cut at any moment, and new if completion was heard', async () => {
    const { sat, cut } = await flying();
    const outcomes = new Set();
    for (let delay = 2000, old = overheatingLimit(sat); delay < 30_000; delay += 600) {
      const wanted = old === 60 ? 70 : 60;
      const record = sat.ground.submit('modifyMonitors', limitOverheating(wanted));
      sat.run(delay);
      cut();
      const { completed } = record;
      const found = overheatingLimit(sat);
      expect(completed ? [wanted] : [old, wanted]).toContain(found);
      outcomes.add(completed ? 'heard' : found === wanted ? 'new' : 'old');
      old = found;
    }
    expect([...outcomes]).toEqual(['old', 'new', 'heard']);
  });

  test('fail to complete if they cannot be kept, while reports still work', async () => {
    const { sat } = await flying();
    sat.inject('fram.dead');
    expect(refusals(sat, 'modifyMonitors', limitOverheating(44))).toEqual(['device-failed']);
    expect(overheatingLimit(sat)).toBe(44);
  });
});

describe('the fallback', () => {
  test('ends a loop of resets that a commanded monitor keeps up', async () => {
    const { sat, logged } = await flying();
    ask(sat, 'modifyMonitors', limitOverheating(10));
    sat.run('2min');
    expect([sat.resets.length, eventsNamed(sat, 'fallbackEntered').length]).toEqual([6, 1]);
    expect(logged()).toContain('set aside in the fallback');
    expect(overheatingLimit(sat)).toBeCloseTo(50);
  });

  test('stores an edit beside the earlier ones, even one that only repeats the sheet', async () => {
    const { sat, logged, cut } = await flying();
    const correct = (parameterId, value) => {
      ask(sat, 'setParameters', { parameters: [{ parameterId, value }] });
      ask(sat, 'saveConfiguration');
    };
    correct('t1Correction', 0.25);
    ask(sat, 'disableMonitors', { monitorIds: [3] });
    ask(sat, 'disableActions', { eventIds: [1] });
    ask(sat, 'modifyMonitors', limitOverheating(10));
    sat.run('2min');
    ask(sat, 'enableMonitors', { monitorIds: [12] });
    ask(sat, 'disableMonitors', { monitorIds: [4] });
    correct('t2Correction', 0.5);
    expect(logged()).toContain('joins those set aside');
    cut();
    const { monitors } = ask(sat, 'reportMonitorStatus')[0];
    const { actions } = ask(sat, 'reportActionStatus')[0];
    const parameterIds = ['t1Correction', 't2Correction'];
    const { parameters } = ask(sat, 'reportParameters', { parameterIds })[0];
    expect(monitors.filter(({ enabled }) => !enabled).map(({ monitorId }) => monitorId)).toEqual([
      3, 4,
    ]);
    expect(actions.filter(({ enabled }) => !enabled)).toHaveLength(1);
    expect(parameters.map(({ value }) => value)).toEqual([0.25, 0.5]);
    expect(overheatingLimit(sat)).toBeCloseTo(50);
  });

  test('is not brought by resets that the ground orders, that are far apart, or from outside', async () => {
    const { sat, strike, cut } = await flying();
    for (let round = 0; round < 7; round++) {
      ask(sat, 'restartSystem');
      sat.run('2s');
    }
    for (let round = 0; round < 7; round++) cut();
    for (let round = 0; round < 7; round++) {
      sat.run('70s');
      strike('obc.hang');
    }
    expect([sat.resets.length, eventsNamed(sat, 'fallbackEntered')]).toEqual([21, []]);
  });

  test('has its count scrubbed, and an upset in it is reported once', async () => {
    const { sat, strike } = await flying();
    strike('obc.hang');
    sat.inject('fram.upset address=2048 bit=7');
    sat.run('40s');
    expect(eventsNamed(sat, 'memoryDamaged').length).toBe(1);
  });
});

test('the configuration acts at once, is checked, and lasts only if saved', async () => {
  const { sat, cut } = await flying();
  const correct = (value) =>
    ask(sat, 'setParameters', { parameters: [{ parameterId: 't1Correction', value }] });
  expect(() => correct(6)).toThrow(/-5/);
  correct(1);
  ask(sat, 'saveConfiguration');
  correct(-1);
  cut();
  expect(sat.ground.value('t1')).toBeCloseTo(26, 0);
  ask(sat, 'restoreDefaults');
  sat.run('2s');
  expect(sat.ground.value('t1')).toBeCloseTo(25, 0);
});

test('with both memories dead, the bench still boots and keeps its invariants', async () => {
  const { sat, strike, logged } = await flying();
  for (const fault of ['flash.dead', 'fram.dead', 'obc.reset', 'sensor1.dead']) strike(fault);
  sat.run('20s');
  expect([sat.violations, sat.ground.value('t1Status')]).toEqual([[], 'DISABLED']);
  expect(logged()).toContain('this boot is not counted');
});
