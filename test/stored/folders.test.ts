import { existsSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { fileMemory } from '../../src/host/linux/file-memory.js';
import { FlightFolder } from '../../src/host/linux/flight-folder.js';
import { MemoryFile } from '../../src/host/state/memory-file.js';
import { StateFolder } from '../../src/host/state/state-folder.js';
import { fdirBench, simulate } from '../../src/index.js';
import { Life } from '../../src/sim/life.js';
import { norFlash } from '../../src/sim/memories/models.js';
import { Simulation } from '../../src/spacecraft/simulation.js';
import { flatsat, startFlatsat, temporaryFolder } from '../support/cli.js';
import { ask } from '../support/rig.js';
import {
  exported,
  oldFolder,
  runArguments,
  startWithRoomFor,
  withRoomFor,
} from '../support/stored.js';

const simArguments = (folder) => ['sim', 'fdir-bench', '--for', '3s', '--state', folder, '--json'];

async function flyOn(path) {
  const notes = [];
  const folder = new StateFolder(path, fdirBench.name, (text) => notes.push(text));
  onTestFinished(() => folder.close());
  const sat = await simulate(fdirBench, { start: folder.resumeAt() });
  folder.attach(sat.world, { resumesClocks: true });
  sat.run('2s');
  return { sat, notes, folder };
}

const isEnabled = (sat) => ask(sat, 'reportMonitorStatus')[0].monitors[3].enabled;

test('a state folder of 2464651 goes on with its count, its monitors and its time', async () => {
  const { sat, notes } = await flyOn(oldFolder('state'));
  expect([sat.ground.value('bootCount'), isEnabled(sat), notes]).toEqual([2, false, []]);
  expect(sat.world.start).toBe(Date.parse('2027-01-01T00:00:06Z') * 1000);
});

test('one of 2464651 gives no lengths, but a memory that is gone or cut is reported', async () => {
  const path = oldFolder('state');
  rmSync(join(path, 'flash.memory'));
  truncateSync(join(path, 'fram.memory'), 2000);
  expect((await flyOn(path)).notes.join('\n')).toMatch(
    /flash.memory: there is none[^]*fram.memory: it is cut short|fram.memory: it is cut short[^]*flash.memory: there is none/,
  );
});

test('what changed while the disk was full is kept once there is room', async () => {
  const path = temporaryFolder();
  const first = await flyOn(path);
  const full = vi.spyOn(MemoryFile.prototype, 'store').mockImplementation(() => {
    throw Object.assign(new Error('the disk is full'), { code: 'ENOSPC' });
  });
  ask(first.sat, 'disableMonitors', { monitorIds: [3] });
  full.mockRestore();
  first.folder.close();
  expect(first.notes).toEqual([
    expect.stringContaining('the disk is full; the flight goes on'),
    expect.stringContaining('there is room again'),
  ]);
  expect(isEnabled((await flyOn(path)).sat)).toBe(false);
});

test.each([
  ['sim', 'a new', simArguments, temporaryFolder, 1],
  ['sim', 'a used', simArguments, () => oldFolder('state'), 2],
  ['run', 'a new', runArguments, temporaryFolder, 1],
  ['run', 'a used', runArguments, () => oldFolder('state'), 2],
])(
  '%s flies on a full disk, and leaves %s folder as it was',
  (_, __, argumentsFor, make, boots) => {
    const folder = make();
    const { status, stdout, stderr } = withRoomFor(0, argumentsFor(folder));
    expect([status, stderr]).toEqual([
      0,
      expect.stringContaining('lacks all since the disk filled'),
    ]);
    expect(JSON.parse(stdout)).toMatchObject({
      simulatedSeconds: 3,
      parameters: { bootCount: boots },
    });
    expect(flatsat(runArguments(folder)).json().parameters.bootCount).toBe(boots);
  },
);

test('run goes on when its archive fills the disk, and the archive can still be read', () => {
  const folder = temporaryFolder();
  const { status, stdout, stderr } = withRoomFor(600, runArguments(folder, '2h'));
  expect([status, JSON.parse(stdout).simulatedSeconds]).toEqual([0, 7200]);
  expect(stderr).toMatch(/held in memory until there is room[^]*the archive lacks the time from/);
  expect(exported(folder, 'events').status).toBe(0);
});

function flyArguments(folder) {
  const board = join(temporaryFolder(), 'board.yaml');
  const desktop = readFileSync(
    new URL('../../examples/linux/desktop.yaml', import.meta.url),
    'utf8',
  );
  const text = desktop.replace(/umbilical: .*/, 'umbilical: tcp://127.0.0.1:0');
  writeFileSync(board, `${text}watchdog: { timeout: 30 s, startup: 2 min }\n`);
  return ['fly', 'fdir-bench', 'obc', '--board', board, '--state', folder];
}

/** Asks a flying bench, through the port that it has opened. */
async function bootCountOf(flight) {
  const [, url] = await flight.waitFor(/umbilical on (\S+)/);
  const args = ['send', 'reportParameters', 'bootCount', '--mission', 'fdir-bench', '--link', url];
  return flatsat([...args, '--json']).json().replies[0].values.parameters[0].value;
}

test('a flight folder of 2464651 goes on with its boots and its memories', async () => {
  const flight = startFlatsat(flyArguments(oldFolder('flight')));
  expect(await bootCountOf(flight)).toBe(2);
  expect(flight.output()).toMatch(/^\S+ {2}boot 2 after power-on.*\numbilical on/);
});

test('fly boots with a damaged flight.json, and names a memory that an old folder lacks', async () => {
  const folder = oldFolder('flight');
  writeFileSync(join(folder, 'flight.json'), '\0'.repeat(200));
  rmSync(join(folder, 'fram.memory'));
  const flight = startFlatsat(flyArguments(folder));
  expect(await bootCountOf(flight)).toBe(2);
  expect(flight.output()).toMatch(/flight.json: it is damaged[^]*fram.memory: there is none/);
});

test.each([
  ['a new', temporaryFolder],
  ['a used', () => oldFolder('flight')],
])('fly boots on a full disk, in %s folder', async (_, make) => {
  const flight = startWithRoomFor(0, flyArguments(make()));
  const [, url] = await flight.waitFor(/umbilical on (\S+)/);
  expect(flatsat(['send', 'ping', '--mission', 'fdir-bench', '--link', url]).status).toBe(0);
  expect(flight.output()).toContain('the file may grow no larger');
});

test.each([
  ['damaged', (text) => text.slice(0, 140), 7],
  ['damaged', (text) => text.replace('"boots"', '"boats"'), 7],
  ['damaged', () => '', 0],
  ['missing', () => undefined, 0],
])(
  'a flight.json that is %s is reported and kept, and what can be read of the date holds',
  (how, spoil, lead) => {
    const path = oldFolder('flight');
    const file = join(path, 'flight.json');
    const text = spoil(readFileSync(file, 'utf8').replace('seconds": 0', 'seconds": 7'));
    if (text === undefined) rmSync(file);
    else writeFileSync(file, text);
    const notes = [];
    const folder = new FlightFolder(path, { missionName: 'fdir-bench', node: 'obc' }, (news) =>
      notes.push(news),
    );
    folder.close();
    expect([notes, folder.clockLead]).toEqual([
      [expect.stringContaining(`flight.json: it is ${how}`)],
      lead,
    ]);
    expect(
      existsSync(`${file}.damaged`) ? readFileSync(`${file}.damaged`, 'utf8') : undefined,
    ).toBe(text);
  },
);

test('fly does not take a simulation’s folder for one that has lost its flight.json', () => {
  const program = { missionName: 'fdir-bench', node: 'obc' };
  expect(() => new FlightFolder(oldFolder('state'), program, expect.fail)).toThrow(
    'but no flight.json',
  );
});

function openMemory(path, model) {
  const notes = [];
  const life = new Life(() => false, expect.fail);
  return { memory: fileMemory(path, model, { life, report: (text) => notes.push(text) }), notes };
}

test('a flight memory of 2464651 reads the same when it has its full length', () => {
  const path = join(oldFolder('flight'), 'fram.memory');
  const { model } = new Simulation(fdirBench).world.memories.get('fram');
  const stored = readFileSync(path)
    .subarray(4096)
    .map((byte) => ~byte);
  for (let boot = 0; boot < 2; boot++) {
    const { memory, notes } = openMemory(path, model);
    expect([Buffer.from(memory.read(0, stored.length)).equals(stored), notes]).toEqual([true, []]);
  }
  expect(readFileSync(path)).toHaveLength(4096 + model.sizeBytes);
});

test.each([
  ['missing', (path) => rmSync(path)],
  ['empty', (path) => truncateSync(path, 0)],
  ['cut short', (path) => truncateSync(path, 8192)],
  ['cut short', (path) => truncateSync(path, 10)],
])('a flight memory that is %s is reported, and is a dead chip', (how, spoil) => {
  const [path, model] = [join(temporaryFolder(), 'flash.memory'), norFlash({ sizeBytes: 65_536 })];
  expect(openMemory(path, model).memory.isPresent()).toBe(true);
  spoil(path);
  const { memory, notes } = openMemory(path, model);
  expect(notes).toEqual([expect.stringContaining(`flash.memory: it is ${how}`)]);
  expect([memory.isPresent(), memory.erase(0).next().value]).toEqual([false, 'device-failed']);
});
