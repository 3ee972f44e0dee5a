import { describe, expect, test } from 'vitest';
import { minutes, seconds } from '../../src/core/time.js';
import { estcube1, ttSat, upsat } from '../../src/missions/index.js';
import { Battery } from '../../src/sim/power/battery.js';
import { World } from '../../src/sim/world.js';
import { Simulation } from '../../src/spacecraft/simulation.js';
import { replayFixture } from '../support/fixture-scenario.js';

/** One cell under 1 W, after 10 s. */
function cellWith(text) {
  const world = new World(1, 0);
  const pack = { series: 1, parallel: 1, cellAmpHours: 2, charge: 0.8 };
  const battery = new Battery(world, { name: 'battery', about: '', node: 'eps', ...pack });
  battery.addLoad(() => 1);
  if (text) world.faults.inject(world.faults.parse(text));
  world.timeline.runUntil(seconds(10));
  return battery;
}

test('a resistance drops the bus by Ohm’s law', () => {
  const { volts, amps } = cellWith('battery.resistance ohms=1');
  expect(volts).toBeCloseTo(4 + amps * 1.07, 2);
  expect(volts * amps).toBeCloseTo(-1, 2);
});

test('a worn cell empties sooner, and sags more', () => {
  const [fresh, worn] = [cellWith(), cellWith('battery.worn to=0.5')];
  expect((0.8 - worn.charge) / (0.8 - fresh.charge)).toBeCloseTo(2, 1);
  expect((4 - worn.volts) / (4 - fresh.volts)).toBeCloseTo(4, 0);
});

test('the bus browns out once the burn loads it, though the battery has charge', () => {
  const { simulation, resets } = replayFixture('brown-out');
  const ofEps = resets.filter(({ node, cause }) => node === 'eps' && cause === 'power-on');
  expect(ofEps[0].at).toBeGreaterThan(minutes(30));
  expect(simulation.world.truth.get('battery.charge').read()).toBeGreaterThan(50);
});

test.each([
  ['battery-voltage.stuck at=1.5', 'readVolts', 1.5],
  ['battery-voltage.offset by=-1', 'readVolts', 2.98],
  ['battery-voltage.offset by=4', 'readVolts', 5],
  ['battery-current.drift rate=0.01', 'readAmps', -0.15],
])('%s changes the reading, and not the battery', (text, read, value) => {
  const battery = cellWith(text);
  expect(battery.gauge()[read]()).toBeCloseTo(value, 1);
  expect(battery.volts).toBe(cellWith().volts);
});

test('one wrong voltage costs the reference satellite no load', () => {
  const { simulation, resets } = replayFixture('voltage-misread');
  expect([simulation.violations, resets.filter(({ at }) => at >= minutes(7))]).toEqual([[], []]);
  for (const node of ['comms', 'adcs', 'payload'])
    expect(simulation.world.truth.get(`${node}.running`).read()).toBe(true);
});

test('a rail’s meter that sticks high costs tt-sat’s OBC one power cycle', () => {
  const simulation = new Simulation(ttSat, { isCommissioned: true });
  simulation.inject('obc-rail-meter.stuck at=3', ttSat.warmUp);
  simulation.run(ttSat.warmUp + minutes(2));
  expect(simulation.world.truth.get('obc.boots').read()).toBe(2);
});

describe.each([
  { mission: upsat, load: 'adcs', lowVolts: 7.5 },
  { mission: ttSat, load: 'adcs', lowVolts: 7.5 },
  { mission: estcube1, load: 'camera', lowVolts: 3.2 },
])('$mission.name', ({ mission, load, lowVolts }) => {
  function fly(text) {
    const simulation = new Simulation(mission, { isCommissioned: true });
    simulation.run(mission.warmUp);
    simulation.inject(`battery-voltage.stuck ${text}`);
    const { powerLost } = simulation.world.parts.get(load).options;
    let wasShed = false;
    powerLost.subscribe(() => (wasShed = true));
    simulation.run(minutes(4));
    return { wasShed, runs: simulation.world.truth.get(`${load}.running`).read() };
  }

  test.each(['at=0', `at=${lowVolts} until=300ms every=7s`])('sheds nothing for %s', (text) => {
    expect(fly(text)).toEqual({ wasShed: false, runs: true });
  });

  test('sheds while a low voltage is read, and no longer', () => {
    expect(fly(`at=${lowVolts} until=1min`)).toEqual({ wasShed: true, runs: true });
  });
});
