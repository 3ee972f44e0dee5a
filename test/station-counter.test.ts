import { expect, test } from 'vitest';
import { seconds } from '../src/core/time.js';
import { parseUtc } from '../src/core/utc.js';
import { StateFolder } from '../src/host/state/state-folder.js';
import { delfiN3xt, estcube1, reference } from '../src/missions/index.js';
import { radioLine } from '../src/verify/judge/line.js';
import { Simulation } from '../src/spacecraft/simulation.js';
import { flatsat, temporaryFolder } from './support/cli.js';

/** The reference satellite's first pass begins 8 min after it. */
const DATE = '2027-01-01T07:55:00Z';

test('sim --state takes the station’s frames after --start has set the date back, and in the runs after', () => {
  const folder = temporaryFolder();
  const sim = (...more) =>
    flatsat(['sim', 'reference', '--commissioned', '--state', folder, '--json', ...more]).json();
  sim('--for', '12min', '--start', DATE);
  for (const more of [['9min', '--start', DATE], ['1min']]) {
    const { parameters } = sim('--for', ...more);
    expect(parameters['comms.framesReplayed']).toBe(0);
    expect(parameters['comms.groundSilence']).toBeLessThan(10);
  }
});

test.each([estcube1, delfiN3xt])(
  '$name is commanded in each of two runs from one date',
  (mission) => {
    const path = temporaryFolder();
    const statuses = [seconds(90), seconds(30)].map((wait) => {
      const folder = new StateFolder(path, mission.name);
      const options = { start: parseUtc(DATE), isCommissioned: true, isRadioOnly: true };
      const satellite = new Simulation(mission, options);
      folder.attach(satellite.world, { resumesClocks: false });
      satellite.runUntil(() => satellite.station.modem.isTracking(), '1d');
      satellite.run(wait);
      const record = satellite.ground.submit('ping');
      satellite.run('15s');
      folder.close();
      return record.status;
    });
    expect(statuses).toEqual(['completed', 'completed']);
  },
);

test('the judge’s station gets through beside the simulator’s, even one whose counter is ahead', () => {
  const satellite = new Simulation(reference, { start: parseUtc(DATE), isCommissioned: true });
  satellite.world.steadyLead = seconds(3600);
  const line = radioLine(satellite);
  satellite.run('9min');
  const record = line.send('ping');
  satellite.run('15s');
  expect([record.status, satellite.ground.value('comms.framesReplayed')]).toEqual(['completed', 0]);
});
