import { expect, test } from 'vitest';
import { Orbit } from '../../src/astro/orbit.js';
import { readElements } from '../../src/astro/read-elements.js';
import { angleBetween, degrees, dot, unit } from '../../src/astro/vector.js';
import { Random } from '../../src/core/random.js';
import { ms, seconds } from '../../src/core/time.js';
import { sunFromPanels } from '../../src/flight/attitude/panel-sun.js';
import { anyDirection } from '../../src/sim/space/chance.js';
import { TLE } from '../support/elements.js';
import { eventsOf, isOn } from '../support/rig.js';
import { flying, flyingInAPass, valueOf } from '../support/tt-sat.js';

const clockError = (sat, node) =>
  sat.world.clocks.get(node).now() - sat.spacecraft.orbit.space.time;

function readHealth(sat) {
  sat.ground.send('adcs.reportHousekeeping', { structure: 'extendedHealth' });
  return (stem) => ['X', 'Y', 'Z'].map((axis) => valueOf(sat, `adcs.${stem}${axis}`));
}

test('TT-10: four side panels and the field give the Sun, on the right side of their plane', () => {
  const random = new Random(1);
  const errors = [];
  for (let trial = 0; trial < 1000; trial++) {
    const [sun, field] = [anyDirection(random), anyDirection(random)];
    const shares = [sun[0], -sun[0], sun[1], -sun[1]].map(
      (light) => Math.max(0, light) + random.noise(0.01),
    );
    const found = sunFromPanels(shares, field, dot(sun, field));
    if (found) errors.push(degrees(angleBetween(found, sun)));
  }
  expect(errors.length).toBeGreaterThan(850);
  expect(errors.filter((error) => error > 10).length).toBeLessThan(10);
  expect(sunFromPanels([1, 0, 0, 0], [1, 0, 0], 0)).toBeUndefined();
});

test('TT-10: the Sun comes from the panels’ currents, and without them there is no attitude', async () => {
  const sat = await flying();
  sat.run('10s');
  const sun = unit(readHealth(sat)('sun'));
  expect(degrees(angleBetween(sun, sat.spacecraft.orbit.space.sunInBody))).toBeLessThan(10);
  expect(valueOf(sat, 'adcs.control')).toBe('pointing');

  for (const tracker of [1, 2, 3, 4]) sat.inject(`tracker${tracker}.dead`);
  sat.inject('adcs.reset');
  sat.run('30s');
  expect(readHealth(sat)('sun')).toEqual([0, 0, 0]);
  expect(valueOf(sat, 'adcs.control')).toBe('detumble');
});

test('TT-11: a TLE goes by radio through COMMS and OBC, is kept, and a damaged one is refused', async () => {
  const sat = await flyingInAPass();
  const tle = TLE.join('\n');
  const nodeInUse = () => {
    sat.ground.send('adcs.reportHousekeeping', { structure: 'tle' });
    return valueOf(sat, 'adcs.ascendingNode');
  };
  for (const damaged of [tle.replace('97.4', '97.5'), tle.slice(0, -1)])
    expect(sat.ground.send('adcs.setTle', { tle: damaged }).status).toBe('failed');
  expect(nodeInUse()).not.toBe(10);

  expect(sat.ground.send('adcs.setTle', { tle }).completed).toBe(true);
  sat.inject('adcs.reset');
  sat.run('7s');
  expect(nodeInUse()).toBe(10);
  const position = readHealth(sat)('position');
  const { positionKm } = new Orbit(readElements(tle)).stateAt(sat.spacecraft.orbit.space.time);
  expect(degrees(angleBetween(position, positionKm))).toBeLessThan(0.2);
});

test('TT-11: with no fix the ADCS follows the OBC, and two receivers then put both clocks right', async () => {
  const sat = await flying();
  sat.inject('obc.clock-jump by=100s');
  sat.run('25s');
  expect(Math.abs(clockError(sat, 'adcs') - seconds(100))).toBeLessThan(seconds(2));
  const isRight = () => Math.abs(clockError(sat, 'adcs')) < ms(500);
  expect(sat.runUntil(isRight, '4min')).toBe(true);
  sat.run('1500ms');
  expect(Math.abs(clockError(sat, 'obc'))).toBeLessThan(seconds(2));

  sat.inject('adcs.clock-jump by=1d');
  sat.run('1s');
  expect(Math.abs(clockError(sat, 'adcs'))).toBeLessThan(ms(500));
});

test('TT-11, TT-12: a receiver that disagrees with both clocks sets neither, and its redundant unit takes over', async () => {
  const sat = await flying();
  sat.inject('gps1.wrong-time by=1h');
  sat.run('4min');
  expect([clockError(sat, 'adcs'), clockError(sat, 'obc')]).toEqual([0, 0]);
  expect(valueOf(sat, 'adcs.usedGps')).toBe(2);
  expect(valueOf(sat, 'adcs.gpsWeek')).toBe(2451);
});

test.each([
  ['imu', 'dead', 'imuFailed'],
  ['imu', 'offset by=5 axis=z', 'imuFailed'],
  ['magnetometer', 'stuck', 'magnetometerFailed'],
  ['magnetometer', 'offset by=90000', 'magnetometerFailed'],
  ['thermometer', 'scl-short', 'thermometerFailed'],
  ['sun-sensor', 'stuck', 'sunSensorFailed'],
])('TT-12: when %s 1 is %s, its redundant unit takes over', async (pair, fault, event) => {
  const sat = await flying();
  const power = () => [1, 2].map((unit) => isOn(sat, `${pair}${unit}`));
  expect(power()).toEqual([true, false]);
  sat.inject(`${pair}1.${fault}`);
  sat.run('50s');
  readHealth(sat);
  expect(power()).toEqual([false, true]);
  expect(sat.events.map(({ name }) => name).filter((name) => name.endsWith('Failed'))).toEqual([
    event,
  ]);
  expect(valueOf(sat, 'adcs.error')).toBe(0);
  expect(Math.abs(valueOf(sat, 'adcs.celsius') - sat.truth('structure.celsius'))).toBeLessThan(2.5);
});

test('TT-12: redundant units that both fail are tried four times, and then left in peace', async () => {
  const sat = await flying();
  for (const unit of [1, 2]) sat.inject(`sun-sensor${unit}.dead`);
  sat.run('2min');
  expect(eventsOf(sat, 'sunSensorFailed')).toHaveLength(4);
});
