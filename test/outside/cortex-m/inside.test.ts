import { describe, expect, test } from 'vitest';
import { forF405, onABench } from './bench.js';

const variablesOf = ({ world }) =>
  Object.fromEntries([...world.truth].map(([name, truth]) => [name, truth.read()]));

describe('variables', () => {
  test.each(['-gdwarf-2', '-gdwarf-5'])('have their types from %s', (flag) => {
    const flown = onABench(forF405('inside.c', flag));
    flown.run('10.5ms');
    expect(variablesOf(flown)).toMatchObject({
      ...{ 'obc.celsius': -40, 'obc.volts': 3.25, 'obc.seconds': -0.5, 'obc.debt': -5e9 },
      ...{ 'obc.is_armed': true, 'obc.way': -1, 'obc.pair.bits': 0x201, 'obc.ticks': 10 },
      'obc.boots': 1,
    });
  });

  test('are only bits without it', () => {
    const flown = onABench(forF405('inside.c', '-Wl,--strip-debug'));
    flown.run('1ms');
    const variables = variablesOf(flown);
    expect(variables).toMatchObject({
      'obc.celsius.bits': 0xffd8,
      'obc.seconds.bits': '0xbfe0000000000000',
    });
    expect(variables['obc.celsius']).toBeUndefined();
  });
});

describe('a detection', () => {
  test('comes when its function is reached, in hot code too, and changes nothing', () => {
    const file = forF405('inside.c', '-g');
    const [watched, left] = [['repair', 'wait_for_tick'], []].map((detections) => {
      const flown = onABench(file, { detections });
      const news = [];
      flown.world.onBoard.news.subscribe((each) => news.push(each));
      flown.run('250.5ms');
      flown.inject('obc.ram-upset address=order');
      flown.run('10ms');
      return { news, state: [flown.chip.core.cycles, ...flown.chip.core.r, variablesOf(flown)] };
    });
    const told = watched.news.map(({ name, at }) => `${name} ${Math.round(at / 10_000)}`);
    expect(told).toEqual(['wait_for_tick 0', 'wait_for_tick 10', 'wait_for_tick 20', 'repair 25']);
    expect(watched.state).toEqual(left.state);
  });

  test.each([
    ['repare', /obc: detections: unknown function of obc "repare"; did you mean "repair"/],
    ['folded', /"folded" is inlined/],
  ])('is refused for %s', (name, message) => {
    const file = forF405('inside.c', '-g');
    expect(() => onABench(file, { detections: [name] })).toThrow(message);
  });
});
