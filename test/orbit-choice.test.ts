import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { stationAt } from '../src/astro/orbit-choice.js';
import { parsePlace } from '../src/astro/place-text.js';
import { readElements } from '../src/astro/read-elements.js';
import { missions, reference } from '../src/missions/index.js';
import { Simulation } from '../src/spacecraft/simulation.js';
import { Campaign } from '../src/verify/campaign/campaign.js';
import { readScenario } from '../src/verify/campaign/read-scenario.js';
import { formatScenario } from '../src/verify/campaign/scenario.js';
import { flatsat, temporaryFolder } from './support/cli.js';
import { signed, TLE } from './support/elements.js';

const IN_ORBIT = [...missions.values()].filter(({ isInOrbit }) => isInOrbit);

test.each(IN_ORBIT)('$name is heard from the station that it is given', (mission) => {
  const own = new Simulation(mission);
  const station = stationAt({ ...own.spacecraft.orbit.space.place, heightKm: 0 });
  const beneath = new Simulation(mission, { station });
  for (const each of [own, beneath]) each.run('1s');
  expect(beneath.tracking.station).toBe(station);
  expect([own, beneath].map((each) => each.station.modem.isTracking())).toEqual([false, true]);
});

test.each(IN_ORBIT)(
  '$name tells the orbit view of every deployable, and of real parameters',
  (mission) => {
    const { spacecraft, world, ground } = new Simulation(mission);
    const { deployables, attitudeParameters = [] } = spacecraft.orbit;
    expect(deployables.map(({ name }) => `${name}.deployed`)).toEqual(
      [...world.truth.keys()].filter((name) => name.endsWith('.deployed')),
    );
    expect(attitudeParameters.filter((name) => !ground.readings.has(name))).toEqual([]);
  },
);

test('a scenario keeps its campaign’s orbit to the last digit', () => {
  const elements = { ...readElements(TLE.join('\n')), bstar: -1.2345e-7 };
  const orbit = { elements, start: elements.epoch + 1, station: parsePlace('33.9S,18.4E,520.3') };
  const text = formatScenario(new Campaign(reference, { orbit }).scenarioOf(1), '');
  expect(readScenario(text, 'kept.yaml')).toMatchObject(JSON.parse(JSON.stringify(orbit)));
  expect(() =>
    readScenario(text.replace('eccentricity: 0', 'eccentricity: 7'), 'kept.yaml'),
  ).toThrow(/kept.yaml, line \d+: the eccentricity/);
});

test('what a campaign or verify finds only in the chosen orbit is found, and replays', () => {
  const folder = temporaryFolder();
  const run = (line) => flatsat(line.split(' '), { cwd: folder });
  writeFileSync(
    join(folder, 'orbit.txt'),
    [TLE[0], signed(TLE[1].slice(0, -1).replace('97.4', '51.6'))].join('\n'),
  );
  writeFileSync(
    join(folder, 'mine.ts'),
    `import { estcube1 } from 'flatsat';
    const invariants = ({ tracking: { elements, station } }) => [{
      name: 'at-home', about: 'It flies as it usually does', recoveryTime: 0,
      check: () => station.place.latitudeDeg < 0 && elements.inclinationDeg < 60 ? 'it is away' : undefined,
    }];
    export default { ...estcube1, campaign: { invariants } };`,
  );
  const away = '--tle orbit.txt --station -33.9,18.4,50';
  const campaign = run(`campaign ./mine.ts --runs 1 --for 10s --jobs 1 --out found ${away}`);
  expect(campaign).toMatchObject({ status: 1, stdout: expect.stringContaining('it is away') });
  const scenario = join(
    'found',
    readdirSync(join(folder, 'found')).find((name) => name.endsWith('.yaml')),
  );
  expect(readFileSync(join(folder, scenario), 'utf8')).toContain('station: -33.9,18.4,50');
  expect(run(`sim --scenario ${scenario} --json`).json().violations).toMatchObject([
    { invariant: 'at-home' },
  ]);
  expect(run(`sim --scenario ${scenario} --station 1,2 --json`).json().violations).toEqual([]);
  writeFileSync(
    join(folder, 'rows.csv'),
    'id,failure mode,inject,detect within,recover within,expect\nA,The cable is cut,umbilical.cut,,10 s,cdhs-a.running = true\n',
  );
  expect(
    run(`verify ./mine.ts --failures rows.csv --jobs 1 --watch 1min ${away}`).stdout,
  ).toContain('at-home');
}, 240_000);

test.each(['sim --for 1s', 'verify', 'fmea', 'campaign', 'budget data'])(
  '%s refuses a station for a mission with no orbit',
  (command) => {
    expect(flatsat([...command.split(' '), 'fdir-bench', '--station', '1,2'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--station: fdir-bench flies no orbit'),
    });
  },
);
