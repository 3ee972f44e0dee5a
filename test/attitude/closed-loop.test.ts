import { describe, expect, test } from 'vitest';
import { ms, seconds } from '../../src/core/time.js';
import { attitudeRig, station } from '../support/attitude-rig.js';

const FLIGHTS = [
  { seed: 1, start: '2027-01-01' },
  { seed: 2, start: '2027-04-10' },
  { seed: 3, start: '2027-07-20' },
  { seed: 4, start: '2027-10-30' },
  { seed: 1, start: '2027-01-01', step: ms(500) },
];
const SLEW_TIME = seconds(240);

function settled(seed = 1) {
  const rig = attitudeRig({ seed, tumbleDegPerS: 0.3 });
  rig.run('100min');
  return rig;
}

function worst(rig, duration, read) {
  let most = -Infinity;
  rig.run(duration, () => (most = Math.max(most, read())));
  return most;
}

describe.each(FLIGHTS)('seed $seed from $start, step $step', (flight) => {
  test('B-dot on one magnetometer takes 10°/s below 0.5°/s within three orbits', () => {
    const rig = attitudeRig({ ...flight, goal: 'detumble' });
    for (const part of ['magnetometer2', 'gyro', 'sun-sensor']) rig.inject(`${part}.dead`);
    expect(rig.truth('body.rate')).toBeCloseTo(10);
    rig.run(2 * rig.space.orbit.period);
    expect(worst(rig, rig.space.orbit.period, () => rig.truth('body.rate'))).toBeLessThan(0.5);
  });

  test('it knows its attitude within 1° in sunlight, and points within 30°', () => {
    const rig = attitudeRig(flight);
    const { world, space, control } = rig;
    const errors = { knowledge: [], nadir: [], sun: [], excess: [] };
    let leftNadirAt = 0;
    rig.run(2 * space.orbit.period);
    rig.run('10h', () => {
      if (control.mode === 'nadir') leftNadirAt = world.now;
      if (world.now % seconds(5) !== 0) return;
      if (space.litFraction === 1) errors.knowledge.push(rig.knowledgeErrorDeg());
      if (space.lookFrom(station).elevationDeg > 5) errors.nadir.push(rig.truth('body.nadirError'));
      if (world.now - leftNadirAt > SLEW_TIME) errors.sun.push(rig.truth('body.sunError'));
      errors.excess.push(Math.abs(control.magnetometers[0].excessErrorNt));
    });
    expect(errors.nadir.length).toBeGreaterThan(20);
    expect(errors.sun.length).toBeGreaterThan(5000);
    expect(Math.max(...errors.knowledge)).toBeLessThan(1);
    expect(Math.max(...errors.nadir)).toBeLessThan(30);
    expect(Math.max(...errors.sun)).toBeLessThan(30);
    expect(Math.max(...errors.excess)).toBeLessThan(500);
    expect(rig.truth('magnetometer1.disturbedReadings')).toBe(0);
  });
});

test('B-dot takes over after a knock, and pointing comes back', () => {
  const rig = settled();
  rig.inject('body.tumble rate=8');
  rig.run('2s');
  expect(rig.control.mode).toBe('detumble');
  rig.run('3h');
  expect(rig.truth(`body.${rig.control.mode}Error`)).toBeLessThan(30);
});

test('a cycle that runs late does not make the next one measure under its pulse', () => {
  const rig = attitudeRig();
  rig.run('5s');
  rig.inject('adcs.hang until=1400ms');
  rig.run('5s');
  expect(rig.truth('adcs.boots')).toBe(1);
  expect(rig.truth('magnetometer1.disturbedReadings')).toBe(0);
});

test.each(['x', 'y', 'z'])('a drift on %s is laid on the right magnetometer', (axis) => {
  const rig = settled(2);
  const [first, second] = rig.control.magnetometers;
  rig.inject(`magnetometer1.drift rate=2 axis=${axis}`);
  const blameOfSecond = worst(rig, '50min', () => {
    if (first.excessErrorNt > 500) rig.control.useMagnetometer(1);
    return second.excessErrorNt;
  });
  expect(blameOfSecond).toBeLessThan(500);
  expect(rig.control.magnetometerInUse).toBe(1);
  rig.run('1h');
  const knowledge = () => (rig.space.litFraction === 1 ? rig.knowledgeErrorDeg() : 0);
  expect(worst(rig, '95min', knowledge)).toBeLessThan(1);
});

test('a wild magnetometer is left out of the estimate', () => {
  const rig = settled();
  rig.inject('magnetometer1.offset by=20000 axis=z');
  expect(worst(rig, '25s', rig.knowledgeErrorDeg)).toBeLessThan(1);
  expect(rig.control.doubtfulCycles).toBe(25);
});

test.each([
  ['magnetometer1.dead', (control) => control.magnetometers[0].status === 'silent'],
  ['magnetometer2.stuck', (control) => control.magnetometers[1].status === 'frozen'],
  ['gyro.latch-up', (control) => control.gyro.status === 'silent' && control.mode === 'detumble'],
  ['gyro.offset by=2', (control) => control.doubtfulCycles > 5],
  ['sun-sensor.stuck', (control) => control.sunSensor.status === 'frozen'],
  ['sun-sensor.offset by=20 axis=z', (control) => control.doubtfulCycles > 5],
  ['wheel.hang', (control) => Number.isNaN(control.wheelNms) && control.mode === 'detumble'],
  ['wheel.seized', (control) => Math.abs(control.wheelErrorNms) > 1e-4],
  ['wheel.runaway', (control) => Math.abs(control.wheelErrorNms) > 1e-4],
  ['torquers.stuck-on', (control) => control.magnetometers[0].strengthErrorNt > 2000],
])('%s shows within 15 s', (fault, shows) => {
  const rig = attitudeRig({ tumbleDegPerS: 0.3 });
  rig.run('10min');
  expect(worst(rig, '1min', () => Number(shows(rig.control)))).toBe(0);
  rig.inject(fault);
  expect(worst(rig, '15s', () => Number(shows(rig.control)))).toBe(1);
});

test('elements that give no orbit are refused, and the old ones stay', () => {
  const rig = attitudeRig();
  const { elements } = rig.space.orbit;
  expect(rig.control.navigator.load({ ...elements, eccentricity: NaN })).toBe('bad-data');
  expect(rig.control.navigator.load({ ...elements, revolutionsPerDay: 17.5 })).toBe('bad-data');
  rig.run('1min');
  expect(rig.knowledgeErrorDeg()).toBeLessThan(5);
});
