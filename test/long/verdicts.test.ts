import { beforeAll, describe, expect, test } from 'vitest';
import { hours, minutes, seconds } from '../../src/core/time.js';
import { missions, reference } from '../../src/missions/index.js';
import { fmeaSheetOf, verify } from '../../src/verify/fmea/verify.js';
import { fmeaFrom, withoutActions } from '../support/judge.js';

/** An orbit, and on while anything is undecided. Waiting for each real pass would take CI an hour. */
const watch = minutes(30);

test('the reference is lost without its radio, its EPS or its charge, and only waivers accept that', () => {
  const rows = ['uhf.dead', 'eps.dead', 'battery.leak watts=30'].map((inject) => ({ inject }));
  const { trials } = verify(reference, { failures: fmeaFrom(reference, ...rows), isBrief: true });
  expect(
    trials.map(({ outcome, verdict, recoveredAfter }) => [outcome, verdict, recoveredAfter]),
  ).toEqual(rows.map(() => ['lost', 'waived', undefined]));
  expect(trials.map(({ broken }) => broken.map(({ invariant }) => invariant))).toEqual(
    ['keeps-its-link', 'takes-commands', 'keeps-power'].map((name) =>
      expect.arrayContaining([name]),
    ),
  );
});

test('a fault that lasts is watched through a real pass, in which the ground hears of it', () => {
  const failures = fmeaFrom(reference, { inject: 'magnetometer1.dead', 'detect within': '5 s' });
  const [trial] = verify(reference, { failures }).trials;
  expect(trial).toMatchObject({ verdict: 'pass', outcome: 'recovered' });
  expect(trial.detectedAfter).toBeLessThan(seconds(5));
  expect(trial.reportedAfter).toBeGreaterThan(hours(7.5));
  expect(trial.watchedFor).toBeGreaterThan(trial.reportedAfter);
});

/**
 * Its requirement, the rows that are waived, and those that do not need the action that is taken. On most
 * of these a restart is tried on a part that is dead or sound. U-372's wheel is also retried by its node,
 * and in U-570 and E-315 a switch or the battery has cut the load off already.
 */
const SHEETS = {
  reference: ['RF-19', ['R-165', 'R-320', 'R-560'], ['R-290', 'R-410', 'R-495', 'R-545']],
  upsat: ['', ['U-120', 'U-230', 'U-520'], ['U-060', 'U-330', 'U-360', 'U-372', 'U-570']],
  'tt-sat': ['', ['T-120', 'T-240'], []],
  'estcube-1': ['', [], ['E-080', 'E-085', 'E-220', 'E-230', 'E-315', 'E-525']],
  'delfi-n3xt': ['DN-03', [], []],
  'fdir-bench': ['FB-08', [], []],
};

describe.each([...missions])('%s', (name, mission) => {
  const [requirement, waived, needless] = SHEETS[name];
  const idsOf = (trials, wanted) =>
    trials.filter(({ verdict }) => verdict === wanted).map(({ failure }) => failure.id);
  let trials;
  beforeAll(() => {
    trials = verify(mission, { watch, isBrief: true }).trials;
  }, 600_000);

  test(`${requirement} no row of its FMEA fails, and just these are waived: ${waived.join(' ')}`, () => {
    expect(
      trials.flatMap(({ failure, reasons }) => reasons.map((each) => `${failure.id}: ${each}`)),
    ).toEqual([]);
    expect([idsOf(trials, 'waived'), trials.length]).toEqual([
      waived,
      fmeaSheetOf(mission).failures.length,
    ]);
  });

  test(`${requirement} with all recovery actions removed, no row that needs one passes`, () => {
    // The monitors still detect, so only the missing action can fail a row.
    const failures = trials
      .filter(({ happenings }) => happenings.some(({ kind }) => kind === 'action'))
      .map(({ failure }) => failure);
    const idle = verify(withoutActions(mission), {
      failures: { source: '', failures },
      watch,
      isBrief: true,
    });
    expect(idsOf(idle.trials, 'pass')).toEqual(needless);
    // Delfi's recoveries are in its code. Its sheet only tells of them.
    expect(failures.length > 0).toBe(name !== 'delfi-n3xt');
  });
});
