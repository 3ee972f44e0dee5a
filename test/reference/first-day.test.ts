import { beforeAll, expect, test } from 'vitest';
import { degrees } from '../../src/astro/vector.js';
import { hours, minutes } from '../../src/core/time.js';
import { beforePasses } from '../support/passes.js';
import { ejected, LOADS, modeOf, sample } from '../support/reference.js';

const TRUTHS = [
  ...Object.keys(LOADS).map((name) => `load.${name}`),
  ...['body.rate', 'body.sunError', 'body.nadirError', 'orbit.lit', 'solar.taken', 'solar.peak'],
  ...['battery.celsius', 'chip.celsius', 'valve.celsius', 'battery.charge'],
];
/** Out of step with all that happens on board. */
const STEP = 7_300_000;
const QUATERNION = ['qw', 'qx', 'qy', 'qz'];

let sat, orbit, log, settled;
const knowledge = [];
const valuesOf = (rows, name) => rows.map((row) => row[name]);
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

// One flight, left alone from ejection, serves all the tests here.
beforeAll(async () => {
  const { elements, start } = beforePasses(hours(4));
  sat = await ejected({ elements, start });
  const { space, station } = sat.spacecraft.orbit;
  orbit = space.orbit.period;
  sat.ground.packets.subscribe(({ node, service }) => {
    if (node !== 'adcs' || service !== 3 || sat.truth('orbit.lit') < 1) return;
    const told = QUATERNION.map((part) => sat.ground.value(`adcs.${part}`));
    const dot = QUATERNION.reduce((sum, part, at) => sum + told[at] * sat.truth(`body.${part}`), 0);
    const cosine = Math.min(1, Math.abs(dot) / Math.hypot(...told));
    knowledge.push({ at: sat.now, errorDeg: degrees(2 * Math.acos(cosine)) });
  });
  log = [];
  const look = () =>
    log.push({
      at: sat.now,
      mode: modeOf(sat),
      elevationDeg: space.lookFrom(station).elevationDeg,
      ...Object.fromEntries(TRUTHS.map((name) => [name, sat.truth(name)])),
    });
  sample(sat, 5 * orbit, look, STEP);
  settled = log.filter(({ at }) => at > 2 * orbit);
});

test('RF-24 left alone it reaches nominal mode, with no reset, alarm or broken invariant', () => {
  expect([...new Set(valuesOf(log, 'mode'))]).toEqual(['launch', 'commissioning', 'nominal']);
  expect(new Set(valuesOf(settled, 'mode'))).toEqual(new Set(['nominal']));
  expect([sat.resets, sat.violations]).toEqual([[], []]);
  expect(new Set(valuesOf(sat.events, 'name'))).toEqual(
    new Set(['booted', 'antennaBurnt', 'modeChanged']),
  );
});

test('RF-05 input follows attitude and eclipse, and the trackers take 95 % of the peak', () => {
  const lit = log.filter((row) => row['orbit.lit'] === 1);
  const dark = log.filter((row) => row['orbit.lit'] === 0);
  const tumbling = lit.filter(({ at }) => at < orbit);
  const pointing = lit.filter((row) => row['body.sunError'] < 5);
  expect(new Set(valuesOf(dark, 'solar.taken'))).toEqual(new Set([0]));
  expect(Math.min(...valuesOf(pointing, 'solar.taken'))).toBeGreaterThan(11);
  expect(Math.min(...valuesOf(tumbling, 'solar.taken'))).toBeLessThan(9);
  for (const rows of [tumbling, pointing]) {
    const share = mean(valuesOf(rows, 'solar.taken')) / mean(valuesOf(rows, 'solar.peak'));
    expect(share).toBeGreaterThan(0.95);
    expect(share).toBeLessThanOrEqual(1);
  }
});

// These hours have more than their share of passes, so COMMS is judged in the long tests, over a day.
test.each(Object.entries(LOADS).filter(([name]) => name !== 'comms'))(
  'RF-06 in nominal mode %s averages %f W',
  (name, watts) => {
    expect(Math.abs(mean(valuesOf(settled, `load.${name}`)) / watts - 1)).toBeLessThan(0.1);
  },
);

test('RF-06 the panels give 10 % more than the loads take, and the battery ends fuller', () => {
  const used = Object.keys(LOADS).reduce(
    (sum, name) => sum + mean(valuesOf(settled, `load.${name}`)),
    0,
  );
  const converterEfficiency = 0.92;
  expect(converterEfficiency * mean(valuesOf(settled, 'solar.taken'))).toBeGreaterThan(1.1 * used);
  expect(Math.min(...valuesOf(settled, 'battery.charge'))).toBeGreaterThan(
    log[0]['battery.charge'],
  );
});

test('RF-08 the tumble of 10°/s is below 0.5°/s within three orbits', () => {
  expect(log[0]['body.rate']).toBeGreaterThan(9);
  expect(log.find((row) => row['body.rate'] < 0.5).at).toBeLessThan(3 * orbit);
});

test('RF-09 it knows its attitude within 1° in sunlight, and never measures under a torquer', () => {
  const errors = valuesOf(
    knowledge.filter(({ at }) => at > 2 * orbit),
    'errorDeg',
  );
  expect(errors.length).toBeGreaterThan(hours(2) / 5e6);
  expect(Math.max(...errors)).toBeLessThan(1);
  for (const number of [1, 2]) expect(sat.truth(`magnetometer${number}.disturbedReadings`)).toBe(0);
});

test('RF-10 +X points at nadir over the station, and two sides at the Sun between passes', () => {
  const inPass = settled.filter(({ elevationDeg }) => elevationDeg > 5);
  const inView = settled.filter(({ elevationDeg }) => elevationDeg > 0);
  const between = settled.filter(({ at }) =>
    inView.every((pass) => Math.abs(pass.at - at) > minutes(6)),
  );
  expect(inPass.length).toBeGreaterThan(30);
  expect(between.length).toBeGreaterThan(1500);
  expect(Math.max(...valuesOf(inPass, 'body.nadirError'))).toBeLessThan(30);
  expect(Math.max(...valuesOf(between, 'body.sunError'))).toBeLessThan(30);
});

test.each(['battery', 'chip', 'valve'])('RF-17 the %s stays between 4 and 15 °C', (name) => {
  const celsius = valuesOf(log, `${name}.celsius`);
  expect(Math.min(...celsius)).toBeGreaterThan(4);
  expect(Math.max(...celsius)).toBeLessThan(15);
});
