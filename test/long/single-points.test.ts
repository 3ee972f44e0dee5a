import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { pageOf, withSinglePoints } from '../../scripts/single-points.js';
import { missions } from '../../src/missions/index.js';
import { flatsat } from '../support/cli.js';

// The script that writes the pages takes the whole watch. This one is of an orbit, and goes on while anything is
// undecided: waiting for each real pass would take CI an hour.
test.each([...missions.keys()])('the page of %s lists its single-point failures', (name) => {
  const { status, json } = flatsat(['fmea', name, '--watch', '30min', '--json']);
  const page = readFileSync(pageOf(name), 'utf8');
  expect(withSinglePoints(page, json()), `run "npm run docs:single-points -- ${name}"`).toBe(page);
  const unwaived = json().faults.filter(({ broken, waiver }) => broken.length > 0 && !waiver);
  expect([status, unwaived.map(({ fault }) => fault)]).toEqual([0, []]);
  if (name !== 'reference') return;
  const { singlePointFailures } = json();
  expect(singlePointFailures).toEqual(expect.arrayContaining(['eps.dead', 'uhf.dead']));
  expect(singlePointFailures.filter((fault) => fault.startsWith('obc-a'))).toEqual([]);
});
