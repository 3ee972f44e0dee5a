import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { studyData } from '../src/analysis/data-study.js';
import { dataVerdict } from '../src/analysis/reports/data.js';
import { stationAt } from '../src/astro/orbit-choice.js';
import { hours } from '../src/core/time.js';
import { sumOf } from '../src/core/statistics.js';
import { reference, ttSat, upsat } from '../src/missions/index.js';
import { Simulation } from '../src/spacecraft/simulation.js';
import { flatsat, temporaryFolder } from './support/cli.js';

/** A polar orbit passes over it at every turn. */
const POLE = stationAt({ latitudeDeg: 89, longitudeDeg: 0, heightKm: 0 });
const flight = (mission, station = POLE) =>
  new Simulation(mission, { station, isCommissioned: true, isRadioOnly: true });

test('what is stored comes down in the passes, and measuring changes nothing', () => {
  const [measured, control] = [flight(reference), flight(reference)];
  const heard = new Map();
  control.ground.replayed.subscribe(({ bytes }) => heard.set(String(bytes), bytes.length));
  const study = studyData(measured, hours(3));
  control.run('3h');
  expect(measured.traceHash).toBe(control.traceHash);
  expect(study).toMatchObject({ passed: true, passes: { length: 2 } });
  expect(study.playedBackBytes).toBe(sumOf([...heard.values()], (size) => size));
  expect(study.playedBackBytes).toBeGreaterThan(30_000);
  expect(sumOf(study.passes, (pass) => pass.playedBackBytes)).toBe(study.playedBackBytes);
  expect(study.days).toMatchObject([{ madeBytes: study.madeBytes, passes: 2 }]);
  expect(study.madeBytes).toBeGreaterThan(study.storedBytes);
});

test('the backlog grows once the passes bring too little down', () => {
  const satellite = flight(reference);
  satellite.inject('station.interference rate=0.97', '1h');
  const study = studyData(satellite, hours(3));
  expect(study.passed).toBe(false);
  expect(dataVerdict(study)).toContain('the backlog grows, and fell only to');
});

test('a satellite that stores nothing must still be heard', () => {
  const [heard, mute] = [flight(ttSat), flight(ttSat)];
  for (const each of [heard, mute]) each.inject('card.dead');
  mute.inject('station.down');
  expect(studyData(heard, hours(2))).toMatchObject({ passed: true, storedBytes: 0 });
  expect(dataVerdict(studyData(mute, hours(2)))).toContain('nothing was heard');
});

test('logs that nobody asks for are a backlog', () => {
  const { place } = flight(upsat).spacecraft.orbit.space;
  const study = studyData(flight(upsat, stationAt({ ...place, heightKm: 0 })), hours(2));
  expect(study).toMatchObject({
    passed: false,
    playedBackBytes: 0,
    backlogBytes: study.storedBytes,
  });
  expect(study.storedBytes).toBeGreaterThan(10_000);
});

test('budget data tells a finding by its status, in JSON and on a page', () => {
  const page = join(temporaryFolder(), 'data.html');
  const { status, json } = flatsat(['budget', 'data', '--for', '2h', '--json', '--report', page]);
  expect(status).toBe(1);
  expect(json()).toMatchObject({
    passed: false,
    passes: [],
    days: [{ start: expect.stringMatching(/^2027-01-01T/) }],
  });
  expect(readFileSync(page, 'utf8')).toContain('the station has no pass');
  expect(flatsat(['budget', 'data', '--for', '1h']).stderr).toContain('at least one orbit');
  expect(flatsat(['budget', 'data', 'delfi-n3xt']).stderr).toContain('flies no orbit');
});
