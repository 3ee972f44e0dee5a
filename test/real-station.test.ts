import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readElements } from '../src/astro/read-elements.js';
import { GroundStation } from '../src/ground/ground-station.js';
import { Client } from '../src/host/server/client.js';
import { missions, reference } from '../src/missions/index.js';
import { RadioKey } from '../src/protocol/radio/envelope.js';
import { learnLinks } from '../src/spacecraft/learn-links.js';
import { DEFAULT_START, Simulation } from '../src/spacecraft/simulation.js';
import { flatsat, startFlatsat, temporaryFolder } from './support/cli.js';
import { OMM, TLE } from './support/elements.js';
import { serveSimulation } from './support/server.js';
import { stationOf } from './support/station.js';

function fileOf(name, text) {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, text);
  return path;
}

const missionLike = (base, changes) =>
  fileOf(
    'mine.ts',
    `import { ${base} } from 'flatsat'; export default { ...${base}, ${changes} };`,
  );
const UNBUILDABLE = `build() { throw new Error('it was built'); }`;
const SIGN = ['sign', 'ping', '--counter', '7', '--format', 'hex'];
const NOWHERE = ['--link', 'udp://127.0.0.1:0'];

test.each([...missions.values()])('$name is built with the links that it states', (mission) => {
  const told = ({ umbilical, radio, station }) => [umbilical, !radio, radio?.callsigns, station];
  expect(told(learnLinks(mission))).toEqual(told(mission.links));
});

test('a radio that was learnt by building signs with the key of the station', () => {
  const radioSecurity = { key: RadioKey.parse('c0'.repeat(32)), form: 'signed' };
  const frameSent = (links, security) => {
    const options = { way: 'radio', start: DEFAULT_START, radioSecurity: security };
    const { outside, ground } = new GroundStation(reference, links, options);
    const sent = [];
    outside.received.subscribe((bytes) => sent.push(...bytes));
    ground.submit('ping');
    return sent;
  };
  const learnt = frameSent(learnLinks(reference), radioSecurity);
  expect(learnt).toEqual(frameSent(reference.links, radioSecurity));
  expect(learnt).not.toEqual(frameSent(reference.links, undefined));
});

test.each([
  ['cannot be built', UNBUILDABLE],
  ['states no links', 'links: undefined'],
])(
  'a mission that %s is signed for, heard and commanded',
  async (_, changes) => {
    const signed = flatsat([...SIGN, '--mission', missionLike('reference', changes)]);
    expect(signed).toMatchObject({ status: 0, stdout: flatsat(SIGN).stdout });

    const flight = startFlatsat([
      'run',
      'fdir-bench',
      '--no-console',
      '--link',
      'umbilical=tcp://127.0.0.1:0',
    ]);
    const [url] = await flight.waitFor(/tcp:\/\/\S+/);
    const mine = missionLike('fdirBench', changes);
    const sent = startFlatsat(['send', 'ping', '--mission', mine, '--link', url]);
    expect(await sent.exited, sent.output()).toBe(0);
    const archive = ['--archive', temporaryFolder(), '--no-console'];
    await startFlatsat(['ground', mine, '--link', url, ...archive]).waitFor(/t1 2\d\.\d/);
  },
  120_000,
);

test('links that are not whole are refused by name', () => {
  expect(flatsat([...SIGN, '--mission', missionLike('reference', 'links: {}')])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('links.umbilical needs a framing'),
  });
});

test('a station foretells from elements what the simulator flies, and claims no truth', async () => {
  const elements = readElements(TLE.join('\n'));
  const satellite = new Simulation(reference, { elements });
  const station = stationOf(reference, 'umbilical', { tracking: satellite.tracking });
  const [simulated, real] = await Promise.all(
    [satellite, station].map(
      async (each) => (await serveSimulation(each, { paused: true })).client,
    ),
  );
  expect(await real.get('/mission')).toMatchObject({ isInOrbit: true, isSimulated: false });
  const forecast = await real.get('/orbit/forecast');
  expect(forecast.passes.length).toBeGreaterThan(1);
  expect(forecast).toEqual(await simulated.get('/orbit/forecast'));
  const [moment, truth] = [await real.get('/orbit'), await simulated.get('/orbit')];
  expect(moment.elevationDeg).toBeCloseTo(truth.elevationDeg, 2);
  expect(moment.beneath[1]).toBeCloseTo(truth.beneath[1], 2);
  expect(moment).not.toHaveProperty('attitude');
  await expect(real.post('/faults', { name: 'umbilical.cut' })).rejects.toThrow('a real satellite');
});

test('ground takes --tle and --station', async () => {
  const omm = fileOf(
    'orbit.json',
    JSON.stringify({ ...OMM, EPOCH: new Date().toISOString().slice(0, -1) }),
  );
  const words = ['ground', ...NOWHERE, '--archive', temporaryFolder(), '--port', '0'];
  const station = startFlatsat([...words, '--tle', omm, '--station', '33.9S,18.4E,50']);
  const [url] = await station.waitFor(/http:\/\/\S+/);
  expect((await new Client({ url }).get('/orbit/forecast')).station).toMatchObject({
    latitudeDeg: -33.9,
    heightKm: 0.05,
  });
  expect(flatsat([...words, '--station', '1,2']).stderr).toContain('--station needs a --tle');
  expect(flatsat([...words, 'fdir-bench', '--tle', omm]).stderr).toContain('needs a --station');
});
