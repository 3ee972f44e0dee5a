import { expect, test } from 'vitest';
import { seconds } from '../../src/core/time.js';
import {
  changesUntil,
  commissioned,
  modeOf,
  monitorsWithout,
  near,
  rangeOf,
  sample,
  setMode,
} from '../support/reference.js';
import { ask, isOn, refusals } from '../support/rig.js';

test('RF-05 each of the ten channels trips on too much current, and leaves the others alone', async () => {
  const sat = await commissioned({ monitors: monitorsWithout(201, 202, 203, 209) });
  const channels = [...sat.world.parts.keys()].filter((name) => name.endsWith('-channel'));
  expect(channels).toHaveLength(10);
  sat.inject('thermal.cold-soak to=1');
  sat.inject('antenna1.reads-stowed');
  sat.run('11s');
  for (const name of [
    'deployer',
    'gps',
    'payload',
    'adcs',
    'comms',
    'chip-heater',
    'valve-heater',
    'battery-heater',
    'obc-a',
    'obc-b',
  ]) {
    const channel = `${name}-channel`;
    expect(
      sat.runUntil(() => isOn(sat, channel), '10s'),
      channel,
    ).toBe(true);
    const others = channels.filter((each) => each !== channel && isOn(sat, each));
    sat.inject(`${channel}.latch-up`);
    expect(channels.filter((each) => isOn(sat, each))).toEqual(others);
  }
});

test('RF-07 loads are shed in order, and from a flat battery it comes back by itself', async () => {
  const sat = await commissioned();
  sat.inject('battery.drained to=0.5');
  sat.inject('battery.leak watts=50');
  const down = changesUntil(sat, () => modeOf(sat) === 'off');
  expect(down).toEqual({
    'gps off': near(45),
    safe: near(40),
    'payload off': near(30),
    'adcs off': near(20),
    'comms off': near(10),
    off: expect.any(Number),
  });
  sat.mend('battery');
  sat.inject('battery.drained to=0');
  expect(changesUntil(sat, () => modeOf(sat) === 'safe')).toEqual({ safe: near(11) });
  sat.run('6s');
  expect(['obc-a', 'eps', 'comms'].map((node) => sat.truth(`${node}.running`))).toEqual([
    true,
    true,
    false,
  ]);
  expect(modeOf(sat)).toBe('safe');
  expect(sat.violations).toEqual([]);
});

test('RF-07 low power keeps it in safe mode, and does not hide another cause', async () => {
  const sat = await commissioned();
  sat.inject('battery.drained to=0.39');
  // A jump of the voltage is believed at the third reading.
  sat.run('7s');
  expect(refusals(sat, 'obc.setMode', { mode: 'nominal' })).toEqual(['wrong-state']);
  ask(sat, 'obc.enterSafeMode', { cause: 'fault' });
  sat.inject('obc-a.reset');
  sat.run('11s');
  expect([modeOf(sat), sat.ground.value('obc.safeCause')]).toEqual(['safe', 'fault']);
});

test('RF-17 the chip is held at 30 °C in science mode', async () => {
  const sat = await commissioned();
  setMode(sat, 'science');
  sat.run('38min');
  const { least, most } = rangeOf(sat, '8min', 'chip.celsius');
  expect(least).toBeGreaterThan(28.5);
  expect(most).toBeLessThan(31.5);
});

test.each([
  ['the valves’ heater alone', ['chip-heater.open'], false],
  ['no heater', ['chip-heater.open', 'valve-heater.open'], true],
])('RF-17 a wet chip in safe mode, in eclipse, with %s', async (_, faults, freezes) => {
  const sat = await commissioned();
  setMode(sat, 'science');
  sat.run('30s');
  setMode(sat, 'safe');
  sat.runUntil(() => sat.now % seconds(10) === 0 && sat.truth('orbit.lit') === 0, '2h');
  for (const fault of ['thermal.cold-soak to=2', ...faults]) sat.inject(fault);
  let coldest = Infinity;
  sample(sat, '35min', () => (coldest = Math.min(coldest, sat.truth('chip.celsius'))));
  expect(coldest < 0).toBe(freezes);
  expect(sat.violations.map(({ invariant }) => invariant)).toEqual(
    freezes ? ['chip-never-freezes'] : [],
  );
});
