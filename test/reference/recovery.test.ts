import { describe, expect, test } from 'vitest';
import { sunSynchronous } from '../../src/astro/elements.js';
import { Ephemeris } from '../../src/astro/ephemeris.js';
import { Orbit } from '../../src/astro/orbit.js';
import { litFraction } from '../../src/astro/sun.js';
import { minutes, seconds } from '../../src/core/time.js';
import { parseUtc } from '../../src/core/utc.js';
import { reference } from '../../src/missions/reference/index.js';
import { fmeaSheetOf } from '../../src/verify/fmea/verify.js';
import { beforePasses } from '../support/passes.js';
import { commissioned, ejected, interventions, modeOf, rangeOf } from '../support/reference.js';
import { ask, eventsOf, isOn } from '../support/rig.js';

test('RF-08 after a knock B-dot takes over, on one magnetometer', async () => {
  const sat = await commissioned();
  sat.inject('magnetometer1.dead');
  sat.inject('body.tumble rate=4');
  sat.run('11s');
  expect(sat.ground.value('adcs.control')).toBe('detumble');
  const limit = 3 * sat.spacecraft.orbit.space.orbit.period;
  expect(
    sat.runUntil(() => sat.now % seconds(10) === 0 && sat.truth('body.rate') < 0.5, limit),
  ).toBe(true);
});

test.each(['dead', 'drift rate=20 axis=z'])(
  'RF-11 with magnetometer1.%s its redundant unit takes over, and pointing holds',
  async (fault) => {
    const sat = await commissioned();
    sat.inject(`magnetometer1.${fault}`);
    sat.run('15min');
    expect([sat.ground.value('adcs.magnetometer'), modeOf(sat)]).toEqual(['second', 'nominal']);
    expect(rangeOf(sat, '5min', 'body.sunError').most).toBeLessThan(30);
    expect(eventsOf(sat, 'magnetometer2Failed')).toEqual([]);
  },
);

test('RF-18 the ladder: retry, power cycle, redundant unit, node reset, safe mode', async () => {
  const sat = await commissioned();
  const seen = interventions(sat);
  sat.inject('magnetometer1.dead until=1500ms');
  sat.run('10s');
  expect(seen).toEqual([]);
  sat.inject('magnetometer1.dead');
  sat.run('15s');
  expect(seen.splice(0)).toEqual(['restartUnit unit=magnetometer1', 'set magnetometer=second']);
  expect(modeOf(sat)).toBe('nominal');
  sat.inject('magnetometer2.dead');
  sat.run('2min');
  expect(seen.filter((text) => !text.includes('magnetometer'))).toEqual([
    'resetNode',
    'adcs resets: commanded',
    'obc.enterSafeMode cause=fault',
  ]);
  expect(modeOf(sat)).toBe('safe');
});

test('RF-18 a monitor that a command has changed stays so through resets, until that is undone', async () => {
  const sat = await commissioned();
  const isGyroHung = () => sat.world.parts.get('gyro').health === 'faulty';
  ask(sat, 'adcs.disableMonitors', { monitorIds: [301] });
  ask(sat, 'eps.powerCycle', { channel: 'adcs' });
  sat.run('5s');
  sat.inject('gyro.hang');
  sat.run('8s');
  expect([sat.truth('adcs.boots'), isGyroHung()]).toEqual([2, true]);
  ask(sat, 'adcs.forgetMonitorChanges');
  sat.run('8s');
  expect(isGyroHung()).toBe(false);
});

test('RF-18 sun sensors that drop out across dusk do not cost safe mode', async () => {
  const epoch = parseUtc('2027-01-01');
  const elements = sunSynchronous(epoch);
  const ephemeris = new Ephemeris(new Orbit(elements));
  const isLit = ({ positionKm, sunAu }) => litFraction(positionKm, sunAu) === 1;
  let dusk = epoch;
  while (isLit(ephemeris.at(dusk))) dusk += seconds(1);
  const sat = await commissioned({ elements, start: dusk - minutes(1) });
  sat.inject('sun-sensor.dead until=15s', '57s');
  sat.run('3min');
  expect([modeOf(sat), sat.ground.value('adcs.sunSensorStatus')]).toEqual(['nominal', 'silent']);
});

describe('the FMEA', () => {
  const { failures } = fmeaSheetOf(reference);

  test('RF-19 has at least 40 rows, and covers every node, bus, sensor, actuator and memory', async () => {
    const { parts } = (await ejected()).world;
    // Parts that are alike but for a number or a side count as one.
    const sortOf = (name) => name.replace(/^(obc)-[ab]$|^(panel)-.*|\d(?=-|$)/, '$1$2');
    const tried = failures.flatMap((failure) =>
      failure.faults.map((fault) => sortOf(fault.split('.')[0])),
    );
    const untried = [...parts.values()]
      .filter(({ options }) => !['switch', 'environment'].includes(options.kind))
      .map(({ name }) => name)
      .filter((name) => !tried.includes(sortOf(name)));
    expect(untried).toEqual([]);
    expect(failures.length).toBeGreaterThanOrEqual(40);
  });
});

test('RF-19 an S-band transmitter that hangs in a pass is restarted', async () => {
  const { elements, start } = beforePasses(0);
  const sat = await commissioned({ elements, start });
  expect(sat.runUntil(() => isOn(sat, 's-band'), '3min')).toBe(true);
  sat.inject('s-band.hang');
  sat.run('15s');
  expect(sat.world.parts.get('s-band').health).toBe('ok');
});

test.each([
  ['quiet-after-ejection', ejected, ['comms-channel.stuck-on'], '5s'],
  ['burns-one-at-a-time', ejected, ['antenna2-backup-switch.stuck-on'], '31min'],
  ['one-master', commissioned, ['obc-select.stuck', 'obc-b-channel.stuck-on'], '5s'],
  ['has-a-master', commissioned, ['obc-a.dead', 'obc-b.dead'], '15s'],
  ['keeps-power', commissioned, ['battery.drained', 'battery.leak watts=50'], '6.1h'],
  ['stays-detumbled', ejected, ['eps.dead'], '5.1h'],
])('the invariant %s can be broken', async (invariant, start, faults, duration) => {
  const sat = await start();
  for (const fault of faults) sat.inject(fault);
  sat.run(duration);
  expect(sat.violations.map((violation) => violation.invariant)).toContain(invariant);
});
