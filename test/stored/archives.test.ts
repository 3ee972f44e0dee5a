import {
  chmodSync,
  cpSync,
  existsSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import Libsql from 'libsql';
import { expect, onTestFinished, test } from 'vitest';
import { enumeration, record, u8 } from '../../src/core/layout/index.js';
import { Archive } from '../../src/host/archive/archive.js';
import { ownerOf } from '../../src/host/archive/owner.js';
import { Recorder } from '../../src/host/archive/recorder.js';
import { salvageArchive } from '../../src/host/archive/salvage.js';
import { fdirBench, reference, simulate } from '../../src/index.js';
import { stationOf } from '../support/station.js';
import { flatsat, temporaryFolder } from '../support/cli.js';
import { serveSimulation } from '../support/server.js';
import { exported, fixture, oldFolder, runArguments, TABLES } from '../support/stored.js';

const fileIn = (folder) => join(folder, 'archive.sqlite');
const asItWas = (table) => readFileSync(fixture(`${table}.csv`), 'utf8');

async function recorded(folder, duration, mission = fdirBench) {
  const sat = await simulate(mission);
  const recorder = new Recorder(sat, Archive.open(folder));
  onTestFinished(() => recorder.close());
  sat.run(duration);
  recorder.commit();
  return { sat, recorder };
}

test('an archive of 2464651 exports as it did, before and after a run has gone on in its folder', () => {
  const folder = oldFolder('state');
  for (const table of TABLES) expect(exported(folder, table).stdout).toBe(asItWas(table));
  const run = flatsat(runArguments(folder));
  expect([run.status, run.stderr, run.json().parameters.bootCount]).toEqual([0, '', 2]);
  for (const table of TABLES)
    expect(exported(folder, table, '--to', '2027-01-01T00:00:06Z').stdout).toBe(asItWas(table));
  expect(exported(folder, 'parameters', '--parameter', 'bootCount').stdout).toMatch(/,1\n.*,2\n/);
});

test('an archive of 2464651 names no owner, and a station tells it by what it holds', () => {
  const folder = oldFolder('state');
  const openFor = (mission) =>
    Archive.open(folder, { owner: ownerOf(stationOf(mission, 'umbilical')) });
  expect(() => openFor(fdirBench)).toThrow('it holds the archive of a simulated satellite');
  new Libsql(fileIn(folder)).exec(`DELETE FROM events WHERE kind = 'mode'`);
  expect(() => openFor(reference)).toThrow('a mission with other parameters');
  const archive = openFor(fdirBench);
  expect(archive.packets({ limit: 99 })).toHaveLength(29);
  archive.close();
});

/** The bench, with a ground that reads the first two labels of `t1Status` the other way round. */
const benchWithSwappedLabels = {
  ...fdirBench,
  createProtocol() {
    const protocol = fdirBench.createProtocol();
    const decode = protocol.decode.bind(protocol);
    const swapped = enumeration(u8, { TIMEOUT: 0, NOMINAL: 1, DISABLED: 2 });
    protocol.decode = (bytes) => {
      const packet = decode(bytes);
      if (packet.name !== 'housekeeping' || !packet.values.t1Status) return packet;
      const samples = packet.meaning.samples.map(({ parameter, value }) =>
        parameter.name === 't1Status'
          ? { parameter: { ...parameter, type: swapped }, value: 'TIMEOUT' }
          : { parameter, value },
      );
      const layout = record({ ...packet.layout.fields, t1Status: swapped });
      const values = { ...packet.values, t1Status: 'TIMEOUT' };
      return { ...packet, layout, values, meaning: { samples } };
    };
    return protocol;
  },
};

test.each([
  [
    'this release',
    async () => {
      const folder = temporaryFolder();
      (await recorded(folder, '1.5s')).recorder.close();
      return folder;
    },
  ],
  ['2464651', () => oldFolder('state')],
])('a packet archived by %s keeps its meaning when the dictionary changes', async (_, make) => {
  const folder = await make();
  async function firstPacket(mission) {
    const { sat, recorder } = await recorded(folder, '0s', mission);
    const { client } = await serveSimulation(sat, { recorder, paused: true });
    const { id } = (await client.get('/packets?search=housekeeping')).at(-1);
    const { fields, isOfOtherDictionary } = await client.get(`/packets/${id}`);
    recorder.close();
    return { ...fields.find(({ name }) => name === 't1Status'), isOfOtherDictionary };
  }
  expect(await firstPacket(fdirBench)).toMatchObject({
    value: 'NOMINAL',
    size: 1,
    isOfOtherDictionary: undefined,
  });
  expect(await firstPacket(benchWithSwappedLabels)).toMatchObject({
    value: 'NOMINAL',
    isOfOtherDictionary: true,
  });
});

test.each([
  ['missing', (path) => rmSync(path)],
  ['empty', (path) => truncateSync(path, 0)],
  ['damaged', (path) => truncateSync(path, statSync(path).size - 4096)],
  ['damaged', (path) => truncateSync(path, statSync(path).size - 100)],
  ['damaged', (path) => truncateSync(path, 4096)],
])('an archive that is %s is refused untouched, to read and to write', async (how, spoil) => {
  const [first, folder] = [temporaryFolder(), temporaryFolder()];
  (await recorded(first, '3s')).recorder.close();
  cpSync(first, folder, { recursive: true });
  spoil(fileIn(folder));
  const contents = () => existsSync(fileIn(folder)) && readFileSync(fileIn(folder), 'hex');
  const before = contents();
  expect(() => Archive.open(folder)).toThrow(`archive.sqlite: it is ${how}`);
  expect(() => Archive.read(folder)).toThrow(`archive.sqlite: it is ${how}`);
  expect(contents()).toBe(before);
});

test('a cut archive says how to save what is left, and that gives its first part', async () => {
  const [whole, cut, saved] = [temporaryFolder(), temporaryFolder(), temporaryFolder()];
  const { sat, recorder } = await recorded(whole, '0s');
  for (let step = 0; step < 20; step++) {
    sat.run('1min');
    recorder.commit();
  }
  recorder.close();
  const bytes = readFileSync(fileIn(whole));
  writeFileSync(fileIn(cut), bytes.subarray(0, Math.floor(bytes.length * 0.7)));
  const refusal = exported(cut, 'packets');
  expect(refusal.status).toBe(2);
  const [, advice] = /run "flatsat (.*) NEW-FOLDER"/.exec(refusal.stderr);
  expect(flatsat([...advice.split(' '), saved]).stdout).toContain('Some could not be read');
  for (const args of [['packets'], ['parameters', '--parameter', 'uptime']]) {
    const [all, left] = [whole, saved].map((each) => exported(each, ...args).stdout.split('\n'));
    expect(left.filter((line) => !all.includes(line))).toEqual([]);
    if (args[0] === 'packets') expect(left.length).toBeGreaterThan(all.length / 3);
  }
});

test('a page that is lost in the middle costs only its own packets', async () => {
  const [whole, holed, saved] = [temporaryFolder(), temporaryFolder(), temporaryFolder()];
  const { recorder } = await recorded(whole, '10min');
  const all = recorder.archive.packets({ limit: 9999 });
  recorder.close();
  const bytes = readFileSync(fileIn(whole));
  const at = bytes.indexOf(Buffer.from(all[300].hex, 'hex'));
  const start = at - (at % 4096);
  const page = Buffer.from(bytes.subarray(start, start + 4096));
  writeFileSync(fileIn(holed), bytes.fill(0, start, start + 4096));
  expect(exported(holed, 'packets').stderr).toContain('to save what is left');
  expect(salvageArchive(holed, saved).damaged).toEqual(['packets']);
  const archive = Archive.read(saved);
  onTestFinished(() => archive.close());
  expect(archive.packets({ limit: 9999 })).toEqual(
    all.filter(({ hex }) => !page.includes(Buffer.from(hex, 'hex'))),
  );
});

test.each([
  ['closed', (recorder) => recorder.close(), ['']],
  ['killed', () => undefined, ['', '-wal']],
])(
  'the archive of a run that was %s is exported from a read-only folder',
  async (_, end, files) => {
    const [first, folder] = [temporaryFolder(), temporaryFolder()];
    end((await recorded(first, '3.5s')).recorder);
    for (const each of files) cpSync(fileIn(first) + each, fileIn(folder) + each);
    // Permissions do not stop root, but SQLite follows no link to make a file.
    symlinkSync('nowhere/at/all', `${fileIn(folder)}-shm`);
    chmodSync(folder, 0o555);
    const { stdout, stderr } = exported(folder, 'parameters', '--parameter', 'uptime');
    chmodSync(folder, 0o755);
    expect([stderr, stdout]).toEqual([
      '',
      expect.stringMatching(/^time,uptime\n.*,1\n.*,2\n.*,3\n$/),
    ]);
  },
);

test('--archive-limit bounds a kept archive, and takes only a size', () => {
  const folder = temporaryFolder();
  const limited = (size) => flatsat([...runArguments(folder, '1h'), '--archive-limit', size]);
  expect(limited('lots').stderr).toContain('--archive-limit: "lots" is not a size');
  expect(limited('500').stderr).toContain('--archive-limit: "500" is less than 1 MB');
  expect(limited('1MiB').stderr).toContain('has reached its limit of 1 MiB');
  expect(exported(folder, 'parameters', '--parameter', 'uptime').stdout).not.toMatch(/Z,1\n/);
});
