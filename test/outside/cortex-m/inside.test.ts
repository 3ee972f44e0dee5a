import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/core/random.js';
import { readProgram } from '../../../src/sim/cortex-m/image.js';
import { GdbStub } from '../../../src/sim/cortex-m/inside/gdb-stub.js';
import { firmwareUsage, mergeUsage } from '../../../src/sim/cortex-m/inside/usage.js';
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

describe('a backtrace', () => {
  const namesIn = ({ detail }) => detail.replace(/0x\w+ \((\w+)\+0x\w+\)/g, '$1');
  const CRASH =
    'it asks for a reset, at on_fault, after PRECISERR; HardFault came at store, from deep, from on_tick; SysTick came at wait_for_tick, from main, from reset';

  test.each([
    ['-O2 -g', CRASH],
    ['-O0 -g', CRASH],
    ['-Wl,--strip-debug', CRASH.replaceAll('from', 'probably from')],
  ])('leads from a crash through its exceptions, with %s', (flags, expected) => {
    const flown = onABench(forF405('inside.c', '-DORDER=2', ...flags.split(' ')));
    flown.run('5ms');
    expect(flown.resets.map(namesIn)).toEqual([expected]);
  });

  test('tells where a watchdog found it', () => {
    const flown = onABench(forF405('inside.c', '-g'));
    flown.run('5.5ms');
    flown.chip.resetChip('watchdog', 'it bites');
    flown.run('1ms');
    expect(flown.resets.map(namesIn)).toEqual([
      'it bites, at wait_for_tick, from main, from reset',
    ]);
  });
});

test('stacks and functions are the same with skipping on or off, and are merged over runs', () => {
  const file = forF405('inside.c', '-DAS_TASK');
  const [idle, busy, unskipped] = [true, true, false].map((skipsWaiting, run) => {
    const flown = onABench(file, { skipsWaiting });
    flown.run('50ms');
    flown.inject(`obc.ram-upset address=order bit=${run === 0 ? 0 : 2}`);
    flown.run('50ms');
    return firmwareUsage(flown.world)[0];
  });
  expect(unskipped).toEqual({ ...busy, loadAtMost: 1 });
  expect(busy.loadAtMost).toBeLessThan(0.2);
  // An exception's frame, and then deep()'s 1000 bytes and return address.
  expect([idle, busy].map((each) => each.processStackBytes)).toEqual([
    { 'task_stack+0x800': 32 },
    { 'task_stack+0x800': 1008 },
  ]);
  expect(busy.mainStackBytes).toBeLessThan(100);
  const runs = [idle, busy].map((usage) => ({ firmware: [usage] }));
  const [merged] = mergeUsage(runs);
  expect(mergeUsage(runs.toReversed())).toEqual([merged]);
  const missed = ({ neverReached }) =>
    ['repair', 'deep', 'never_called'].filter((name) => neverReached.includes(name)).join(' ');
  expect([idle, busy, merged].map(missed)).toEqual([
    'deep never_called',
    'repair never_called',
    'never_called',
  ]);
  expect(merged.notModelled).toEqual([
    { what: 'the register at 0x50050000 of DCMI', usedBy: expect.stringContaining('(store+') },
  ]);
});

test('damaged debugging information costs only what it told', () => {
  const file = forF405('inside.c', '-g', '-DORDER=2');
  const random = new Random(1);
  for (let count = 0; count < 10; count++) {
    const image = readProgram(readFileSync(file));
    for (const name of ['.debug_info', '.debug_abbrev', '.debug_frame'])
      for (const at of random.bytes(3)) image.debugSections.get(name).set(random.bytes(1), at);
    const flown = onABench(file, { image });
    flown.run('2ms');
    expect(flown.resets[0].detail).toMatch(/HardFault came at \w+ \(store/);
  }
});

test('GDB is refused what makes no sense, and hears of a watchdog', () => {
  const flown = onABench(forF405('inside.c'));
  const checksumOf = (text) => Buffer.from([Buffer.from(text).reduce((sum, byte) => sum + byte)]);
  const said = ['mzz', 'M20000000,2:01', 'P63=00', 'Z0,,2', 'Z2,20000000,4', 'c']
    .map((text) => `$${text}#${checksumOf(text).toString('hex')}`)
    .toSpliced(0, 0, '$g#00');
  let heard = '';
  const link = { hasInput: false, read: () => said.shift(), write: (text) => (heard += text) };
  new GdbStub(flown.chip, link, () => (heard += 'killed'));
  flown.run('2ms');
  flown.chip.resetChip('watchdog', 'it bites');
  flown.run('30ms');
  expect(heard).toBe(`-${'+$E01#a6'.repeat(4)}+$#00+$S06#b9`);
  expect(flown.world.truth.get('obc.boots').read()).toBe(2);
});
