import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Archive } from '../../src/host/archive/archive.js';
import { Database } from '../../src/host/archive/database.js';
import { ownerOf } from '../../src/host/archive/owner.js';
import { Recorder } from '../../src/host/archive/recorder.js';
import { fdirBench, simulate } from '../../src/index.js';
import {
  follow,
  limitFileSize,
  MAIN,
  startFlatsat,
  temporaryFolder,
  until,
} from '../support/cli.js';
import { exported, fixture, oldFolder, TABLES } from '../support/stored.js';

const uptimesIn = (folder) =>
  [...exported(folder, 'parameters', '--parameter', 'uptime').stdout.matchAll(/Z,(\d+)/g)].map(
    ([, each]) => Number(each),
  );

test.runIf(process.platform === 'linux')(
  'a run that starts on a full disk writes what it holds once there is room',
  async () => {
    const folder = oldFolder('state');
    const before = uptimesIn(folder);
    const args = [
      'run',
      'fdir-bench',
      '--state',
      folder,
      '--speed',
      '10',
      '--no-console',
      '--port',
      '0',
    ];
    const run = follow(spawn('prlimit', ['--fsize=0:unlimited', process.execPath, MAIN, ...args]));
    await run.waitFor(/held in memory until there is room[^]*API on/);
    await new Promise((resolve) => setTimeout(resolve, 1000));
    limitFileSize(run, 'unlimited');
    await run.waitFor(/held in memory is on disk/);
    run.child.kill('SIGINT');
    await run.exited;
    const added = uptimesIn(folder).slice(before.length);
    expect(added.length).toBeGreaterThan(5);
    expect(added).toEqual(added.map((_, index) => index + 1));
    for (const table of TABLES.slice(1))
      expect(exported(folder, table).stdout).toContain(
        readFileSync(fixture(`${table}.csv`), 'utf8'),
      );
  },
);

test.runIf(process.platform === 'linux')(
  'a disk that fills in flight leaves no gap once there is room, and a gap is named if there never is',
  async () => {
    const folder = temporaryFolder();
    const run = startFlatsat([
      ...['run', 'fdir-bench', '--state', folder],
      ...['--speed', '10', '--no-console', '--port', '0'],
    ]);
    await run.waitFor(/API on/);
    await until(() => uptimesIn(folder).length > 0);
    limitFileSize(run, 0);
    await run.waitFor(/held in memory until there is room/);
    const before = uptimesIn(folder).length;
    limitFileSize(run, 'unlimited');
    await run.waitFor(/held in memory is on disk/);
    limitFileSize(run, 0);
    await run.waitFor(/is on disk[^]*held in memory until there is room/);
    run.child.kill('SIGINT');
    await run.waitFor(/the archive lacks the time from/);
    await run.exited;
    const uptimes = uptimesIn(folder);
    expect(uptimes.length).toBeGreaterThan(before);
    expect(uptimes).toEqual(uptimes.map((_, index) => index + 1));
  },
);

/** All that is archived of a flight whose disk is full at the steps that `isFull` names. */
async function recordWith(isFull) {
  const folder = temporaryFolder();
  const sat = await simulate(fdirBench);
  const recorder = new Recorder(sat, Archive.open(folder, { owner: ownerOf(sat) }));
  onTestFinished(() => recorder.close());
  const heard = [];
  sat.ground.packets.subscribe((packet) => heard.push(packet));
  sat.inject('sensor1.dead', '16s');
  for (let step = 0; step < 60; step++) {
    sat.run('1s');
    // Played back, though the archive has it.
    sat.ground.replayed.publish(heard[0]);
    sat.ground.submit('ping');
    const { commit } = Database.prototype;
    const filling = vi.spyOn(Database.prototype, 'commit').mockImplementation(function () {
      if (isFull(step) && this.path.startsWith(folder))
        throw Object.assign(new Error('the disk is full'), { code: 'SQLITE_FULL' });
      commit.call(this);
    });
    const later = vi.spyOn(performance, 'now').mockReturnValue(1e9 + step * 9000);
    recorder.commit();
    for (const spy of [filling, later]) spy.mockRestore();
    expect(recorder.trouble !== undefined).toBe(isFull(step));
  }
  recorder.close();
  const archive = Archive.read(folder);
  onTestFinished(() => archive.close());
  // An export shows a sample once, however often it is stored.
  const uptimes = [];
  archive.samples.visit('uptime', archive.span, (_, value) => uptimes.push(value));
  return [uptimes.sort(), ...TABLES.map((table) => exported(folder, table).stdout)];
}

test('an archive whose disk filled twice in flight is as if it never had', async () => {
  // At step 17 the pieces of a series are merged, and again while the disk is full.
  const isFull = (step) => (step >= 17 && step < 40) || step === 45;
  expect(await recordWith(isFull)).toEqual(await recordWith(() => false));
});

/** The exports after three runs, of which `open` begins the second. */
async function recordThree(open) {
  const folder = temporaryFolder();
  for (const run of [0, 1, 2]) {
    const sat = await simulate(fdirBench);
    const archive = (run === 1 ? open : Archive.open)(folder, { owner: ownerOf(sat) });
    const recorder = new Recorder(sat, archive);
    onTestFinished(() => recorder.close());
    for (const step of [0, 1, 2]) {
      sat.ground.send('ping');
      sat.run('1.5s');
      const { insert } = Database.prototype;
      const filling = vi
        .spyOn(Database.prototype, 'insert')
        .mockImplementation(function (table, row) {
          if (step === 0 && table === 'chunks') throw new Error('the disk is full');
          insert.call(this, table, row);
        });
      const later = vi.spyOn(performance, 'now').mockReturnValue(1e9 + step * 9000);
      recorder.commit();
      for (const spy of [filling, later]) spy.mockRestore();
      expect(recorder.trouble !== undefined).toBe(open !== Archive.open && run === 1 && step === 0);
    }
    recorder.close();
  }
  return TABLES.map((table) => exported(folder, table).stdout);
}

test('an archive that waited for room, and found too little at first, is as if it never had', async () => {
  expect(await recordThree(Archive.awaitingRoom)).toEqual(await recordThree(Archive.open));
});
