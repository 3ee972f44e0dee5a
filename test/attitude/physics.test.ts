import { expect, test } from 'vitest';
import { sunSynchronous } from '../../src/astro/elements.js';
import { angleApart, NO_TURN, rotate } from '../../src/astro/quaternion.js';
import { angleBetween, degrees, dot, norm, subtract, ZERO } from '../../src/astro/vector.js';
import { days, ms, seconds } from '../../src/core/time.js';
import { parseUtc } from '../../src/core/utc.js';
import { FREE_WHEEL, RigidBody } from '../../src/sim/space/rigid-body.js';
import { Space } from '../../src/sim/space/space.js';
import { THREE_UNIT } from '../../src/sim/space/structures.js';
import { World } from '../../src/sim/world.js';
import { attitudeRig } from '../support/attitude-rig.js';

const body = new RigidBody(THREE_UNIT.inertiaKgM2);
const momentumOf = (motion) => rotate(motion.attitude, body.momentumNms(motion));
const energyOf = (motion) => dot(motion.rateRadPerS, body.momentumNms({ ...motion, wheelNms: 0 }));
const momentumDrift = (from, to) =>
  norm(subtract(momentumOf(to), momentumOf(from))) / norm(momentumOf(from));

function coast(from, count, wheel = FREE_WHEEL) {
  let motion = from;
  for (let step = 0; step < count; step++) motion = body.advance(motion, 1, wheel, () => ZERO);
  return motion;
}

test.each([
  ['a 10°/s tumble', [0.1, 0.1, 0.1], 0, 5700],
  ['a tumble with the wheel running', [0.02, -0.03, 0.01], 0.002, 5700],
  ['a turn a second', [0.05, 0, 6.28], 0, 200],
])('without torque, %s keeps its energy and momentum', (_, rateRadPerS, wheelNms, count) => {
  const from = { attitude: NO_TURN, rateRadPerS, wheelNms };
  const to = coast(from, count);
  expect(Math.abs(energyOf(to) / energyOf(from) - 1)).toBeLessThan(1e-5);
  expect(momentumDrift(from, to)).toBeLessThan(1e-5);
});

test('a symmetric body nutates at the rate that theory gives', () => {
  const from = { attitude: NO_TURN, rateRadPerS: [0.01, 0, 0.04], wheelNms: 0 };
  const { rateRadPerS } = new RigidBody([4, 4, 1]).advance(from, 1, FREE_WHEEL, () => ZERO);
  expect(Math.atan2(rateRadPerS[1], rateRadPerS[0])).toBeCloseTo((0.04 * (1 - 4)) / 4, 8);
});

test('the wheel only trades momentum with the body, and saturates', () => {
  const from = { attitude: NO_TURN, rateRadPerS: [0.02, 0, 0], wheelNms: 0 };
  const to = coast(from, 100, { torqueNm: 2e-5, dragPerS: 0, mostNms: 1e-3 });
  expect(to.wheelNms).toBeCloseTo(1e-3, 4);
  expect(momentumDrift(from, to)).toBeLessThan(1e-5);
});

test('a tenth of the step gives the same motion', () => {
  const [coarse, fine] = [seconds(1), ms(100)].map((step) => {
    const world = new World(3, parseUtc('2027-01-01'));
    const space = new Space(world, { step });
    world.timeline.runUntil(seconds(600));
    return space.motion.attitude;
  });
  expect(angleApart(coarse, fine)).toBeLessThan(0.001);
});

test.each(['off', 'mission'])('looking at truths changes no bit of the history (%s)', (goal) => {
  const [watched, alone] = [1, 1].map(() =>
    attitudeRig({ goal, tumbleDegPerS: 0.3, step: ms(300) }),
  );
  const { world, hardware } = watched;
  world.timeline.every(ms(370), () => {
    for (const truth of world.truth.values()) truth.read();
    hardware.steadyPowerW();
  });
  for (const rig of [watched, alone]) rig.run('5min');
  expect(watched.space.motion).toEqual(alone.space.motion);
  expect(watched.control.estimate).toEqual(alone.control.estimate);
});

test('a decay ends the run with its reason', () => {
  const world = new World(1, parseUtc('2027-01-01'));
  new Space(world, {
    elements: { ...sunSynchronous(world.start, { altitudeKm: 200 }), bstar: 0.01 },
  });
  expect(() => world.timeline.runUntil(days(30))).toThrow('decayed');
});

test('a torquer spoils the magnetometer’s reading until its field has died away', () => {
  const { ports, space, run, truth } = attitudeRig({ goal: 'off' });
  const errorNt = () => norm(subtract(ports.magnetometers[0].readNt(), space.fieldInBodyNt));
  ports.torquers.pulse([5, 0, 0], ms(100));
  expect(errorNt()).toBeGreaterThan(35_000);
  expect(errorNt()).toBeLessThan(45_000);
  run('120ms');
  expect(errorNt()).toBeGreaterThan(10_000);
  run('30ms');
  expect(errorNt()).toBeLessThan(500);
  expect(truth('magnetometer1.disturbedReadings')).toBe(3);
});

test.each([0.1, 2.5, 30])('at %s°/s, the light on the panels is within 0.2° of the Sun', (rate) => {
  const world = new World(1, parseUtc('2027-01-01'));
  const space = new Space(world, { tumbleDegPerS: rate });
  space.setDipole([0.2, -0.2, 0.2]);
  const errorsDeg = [];
  world.timeline.every(ms(4990), () => {
    const light = space.sunlightInBodyWPerM2;
    expect(norm(light)).toBeCloseTo(space.sunlightWPerM2, 6);
    if (norm(light) > 0) errorsDeg.push(degrees(angleBetween(light, space.sunInBody)));
  });
  world.timeline.runUntil(seconds(5700));
  expect(errorsDeg.length).toBeGreaterThan(500);
  expect(Math.max(...errorsDeg)).toBeLessThan(0.2);
});
