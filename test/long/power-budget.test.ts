import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hours } from '../../src/core/time.js';
import { reference } from '../../src/missions/index.js';
import { simulate } from '../../src/missions/simulate.js';
import { studyPower } from '../../src/analysis/power-study.js';
import { powerVerdict } from '../../src/analysis/reports/power.js';
import { flatsat, temporaryFolder } from '../support/cli.js';

const REQUIRED_WATTS = { adcs: 1.1, comms: 0.85, eps: 0.99, obc: 0.12, payload: 0.25 };

test('RF-06: in nominal mode the loads are near their figures, and the margin is over 10 %', () => {
  const report = join(temporaryFolder(), 'power.html');
  const result = flatsat(['budget', 'power', '--for', '190min', '--json', '--report', report]);
  expect(result.status).toBe(0);
  const study = result.json();
  expect(study).toMatchObject({ mission: 'reference', passed: true, nominalPercent: 100 });
  expect(study.marginPercent).toBeGreaterThan(10);
  // The figures are a day’s means. These two orbits have no pass, so COMMS falls short of its own.
  for (const [name, watts] of Object.entries(REQUIRED_WATTS))
    expect(Math.abs(study.loadWatts[name] - watts), name).toBeLessThan(0.2);
  // The loads are sampled and the battery counts for itself, so these two are independent.
  expect(Math.abs(study.otherWatts)).toBeLessThan(0.1);
  expect(study.inWattHours / study.hours).toBeCloseTo(0.92 * study.solarWatts.taken, 1);
  // An eclipse of 35 minutes at 3.3 W, from about 48 Wh.
  expect(study.depthOfDischargePercent).toBeGreaterThan(3);
  expect(study.depthOfDischargePercent).toBeLessThan(6);
  const page = readFileSync(report, 'utf8');
  expect(page).toContain('The budget holds');
  expect(page.match(/<svg/g)).toHaveLength(2);
});

test('a leak that no subsystem owns shows, and costs the margin', async () => {
  const sat = await simulate(reference, { isCommissioned: true });
  sat.inject('battery.leak watts=5');
  const study = studyPower(sat, hours(1.6));
  expect(study).toMatchObject({ passed: false, nominalPercent: 100 });
  expect(study.otherWatts).toBeCloseTo(5, 0);
  expect(powerVerdict(study)).toMatch(/^The budget fails: the margin is -\d/);
});

test('a margin that comes of leaving nominal mode does not count', async () => {
  const sat = await simulate(reference, { isCommissioned: true });
  sat.inject('battery.drained to=0.15', '50min');
  const study = studyPower(sat, hours(1.6));
  expect(study.marginPercent).toBeGreaterThan(10);
  expect(study.passed).toBe(false);
  expect(powerVerdict(study)).toContain('nominal for only');
});

test.each([
  [['fdir-bench'], 'fdir-bench has no battery in orbit'],
  [['--for', '10min'], 'needs at least one orbit'],
  [['--for', '31d'], '--for: "31d" is not from 0 s to 30 d'],
])('budget power %j is refused', (args, message) => {
  const { status, stderr } = flatsat(['budget', 'power', ...args]);
  expect(stderr).toContain(message);
  expect(status).toBe(2);
});

test('--tle flies the given orbit from its epoch', () => {
  const file = join(temporaryFolder(), 'orbit.json');
  // Its plane is square to the Sun of the equinox, so it has no eclipse.
  const dawnDusk = {
    ...{
      OBJECT_NAME: 'DAWN',
      EPOCH: '2027-03-20T20:00:00',
      MEAN_MOTION: 15.2,
      ECCENTRICITY: 0.001,
    },
    ...{ INCLINATION: 97.4, RA_OF_ASC_NODE: 90, ARG_OF_PERICENTER: 0, MEAN_ANOMALY: 0, BSTAR: 0 },
  };
  writeFileSync(file, JSON.stringify(dawnDusk));
  const { stdout } = flatsat(['budget', 'power', '--tle', file, '--for', '96min']);
  expect(stdout).toContain('from 2027-03-20');
  expect(stdout).toMatch(/time in sunlight +100\.0 %/);
});
