import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ms } from '../../src/core/time.js';
import { flyEstcube } from '../support/estcube-instruments.js';

test('EC-19: the tether reels for a given time once both locks are open, and the spin slows', async () => {
  const { sat, space, order, refusalOf } = await flyEstcube();
  order('reel 10 s');
  expect(refusalOf('reel 1 s')).toBe('busy');
  sat.run('11s');
  expect(sat.truth('tether.length')).toBe(0);

  sat.inject('reel-lock.primary-open');
  for (const lock of ['reel', 'end-mass']) {
    order(`openLock ${lock}`);
    sat.run('25s');
    expect(sat.truth(`${lock}-lock.deployed`)).toBe(true);
  }
  expect(order('getActuators')[0]).toMatchObject({
    isReelLockOpen: true,
    isEndMassLockOpen: true,
    isBurning: false,
  });

  space.setRate([0, 0, 1]);
  order('reel 60 s');
  sat.run('70s');
  const length = sat.truth('tether.length');
  expect(length / 0.3).toBeCloseTo(1, 1);
  expect(space.motion.rateRadPerS[2]).toBeCloseTo(2.1 / (2.1 + 1.2 * (0.05 + length) ** 2), 2);

  for (const stop of ['stopReel', 'cdhs.resetNode']) {
    const before = sat.truth('tether.length');
    order('reel 60 s');
    sat.run('2s');
    order(stop);
    sat.run('1min');
    expect(sat.truth('tether.length') - before).toBeCloseTo(0.01, 2);
  }

  const measure = (...lines) => {
    lines.forEach((line) => order(line));
    const [{ voltage, current }] = order('getHighVoltage');
    return [Math.round(voltage / 10) * 10 || 0, Math.round(current / 10) * 10];
  };
  expect(measure()).toEqual([0, 0]);
  expect(measure('setPolarity positive')).toEqual([450, 0]);
  expect(measure('setEmitter 2 on')).toEqual([450, 50]);
  expect(measure('setPolarity negative')).toEqual([-450, 0]);
  sat.inject('high-voltage.hang');
  expect(refusalOf('getHighVoltage')).toBe('device-failed');
  sat.run('20s');
  expect(measure()).toEqual([-450, 0]);
  expect(sat.violations).toEqual([]);
});

test('EC-19: a lock that will not open is reported', async () => {
  const { sat, order, refusalOf } = await flyEstcube();
  sat.inject('reel-lock.primary-open');
  sat.inject('reel-lock.backup-open');
  order('openLock reel');
  expect(refusalOf('openLock end-mass')).toBe('busy');
  sat.run('30s');
  expect(sat.events.map(({ name }) => name)).toContain('lockStuck');
});

test('EC-19: a polarity line cannot be raised by hand while the other is high', async () => {
  const { sat, order, refusalOf } = await flyEstcube();
  order('setPolarity positive');
  order('enableDebug');
  expect(refusalOf('setPin negative true')).toBe('wrong-state');
  expect(refusalOf('ido {setPin positive false; setPin negative true}')).toBe('wrong-state');
  expect(refusalOf('setPin reel true')).toBe('protected');
  sat.run('1s');
  order('setPin negative true');
  expect(sat.truth('tether.volts')).toBe(-450);
});

test('the camera holds four pictures, and writes over none', async () => {
  const { sat, order, refusalOf } = await flyEstcube();
  const take = () => order('takePicture')[0].path;
  expect([take(), take(), take(), take()]).toEqual(['/1.pgm', '/2.pgm', '/3.pgm', '/4.pgm']);
  expect(refusalOf('takePicture')).toBe('full');
  order('deletePicture /2.pgm');
  sat.inject('imager.hang');
  expect(refusalOf('takePicture')).toBe('device-failed');
  expect(take()).toBe('/2.pgm');
  expect(sat.truth('imager.pictures')).toBe(5);
});

const lineOf = (name, ...args) => fc.tuple(...args).map((values) => [name, ...values].join(' '));
const oneOf = (...words) => fc.constantFrom(...words);
const dipole = oneOf(-0.1, 0, 0.1);
const pulse = [dipole, dipole, dipole, oneOf(1, 100, 255)];

const pinCommand = lineOf('setPin', oneOf('positive', 'negative'), oneOf('true', 'false'));
const simpleCommand = fc.oneof(
  { weight: 4, arbitrary: lineOf('setPolarity', oneOf('off', 'positive', 'negative')) },
  {
    weight: 3,
    arbitrary: lineOf('setAttitudeMode', oneOf('off', 'determine', 'detumble', 'point', 'spin')),
  },
  lineOf(
    'set',
    oneOf('determinePeriod', 'detumblePeriod', 'pointPeriod', 'spinPeriod'),
    oneOf(300, 400, 1000),
  ),
  { weight: 3, arbitrary: pinCommand.map((line) => `ido {enableDebug; ${line}}`) },
  lineOf('set torquerDelay', oneOf(5, 20, 40)),
  lineOf('testCoils', ...pulse),
  lineOf('eps.setCoils', ...pulse),
  oneOf(
    'getgf',
    'getattitude',
    'restartSensors',
    'getHighVoltage',
    'cdhs.resetNode',
    'eps.resetNode',
    'switchCdhs',
  ),
);

const anyCommand = fc.oneof(
  { weight: 6, arbitrary: simpleCommand },
  fc
    .tuple(
      oneOf('iloop 100', 'iloop 130', 'iafter 20', 'irepeat 3'),
      fc.array(simpleCommand, { minLength: 1, maxLength: 3 }),
    )
    .map(([carrier, lines]) => `${carrier} {${lines.join(';')}}`),
);

test('EC-13, EC-19: no sequence of commands raises both polarity lines, or reads the field under a torquer', async () => {
  const { sat } = await flyEstcube();
  const reached = { polarities: new Set(), completed: 0 };
  const step = fc.tuple(anyCommand, fc.oneof(fc.nat(30), fc.nat(700)));
  // One flight serves all runs, so each begins in the state that the last has left.
  fc.assert(
    fc.property(fc.array(step, { minLength: 20, maxLength: 40 }), (steps) => {
      const records = steps.map(([line, pauseMs]) => {
        const record = sat.ground.submit(line);
        sat.run(ms(pauseMs));
        reached.polarities.add(sat.truth('tether.volts'));
        return record;
      });
      sat.ground.submit('istop');
      sat.run('3s');
      reached.completed += records.filter(({ completed }) => completed).length;
      expect(
        sat.invariants.problems().filter((text) => /one-polarity|quiet-field/.test(text)),
      ).toEqual([]);
    }),
    { numRuns: 30, endOnFailure: true },
  );
  expect([...reached.polarities].sort()).toEqual([-450, 0, 450]);
  expect(reached.completed).toBeGreaterThan(300);
});
