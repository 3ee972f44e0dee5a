import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Archive } from '../../src/host/archive/archive.js';
import { Recorder } from '../../src/host/archive/recorder.js';
import { openLink } from '../../src/host/links/open.js';
import { parseLinkUrl } from '../../src/host/links/url.js';
import { Pacer } from '../../src/host/pacer.js';
import { fdirBench } from '../../src/index.js';
import { advance, stationOf } from '../support/station.js';
import { Simulation } from '../../src/spacecraft/simulation.js';
import { flatsat, startFlatsat, temporaryFolder, until } from '../support/cli.js';
import { exported, oldFolder, withRoomFor } from '../support/stored.js';

/** A satellite that flies on a port of its own until the test ends. */
async function satelliteUrl() {
  const { world, spacecraft } = new Simulation(fdirBench);
  const url = parseLinkUrl('tcp://127.0.0.1:0');
  const link = await openLink(spacecraft.links.umbilical, url, { report: () => undefined });
  const pacer = new Pacer(world.timeline, 10);
  const flight = pacer.runUntil(Infinity);
  onTestFinished(() => (link.close(), pacer.stop(), flight));
  return link.url;
}

const ground = (mission, url, ...more) => [
  'ground',
  mission,
  '--link',
  url,
  '--no-console',
  ...more,
];
const UNPLUGGED = 'tcp://127.0.0.1:0?listen';

test('a station keeps its telemetry unasked and says where, and a second one takes another folder', async () => {
  const cwd = temporaryFolder();
  const first = startFlatsat(ground('fdir-bench', await satelliteUrl()), { cwd });
  const [, folder] = await first.waitFor(/telemetry is kept in (.*)\n/);
  expect(folder.endsWith(join('flatsat-archive', 'fdir-bench'))).toBe(true);
  const again = (...more) =>
    flatsat(ground('fdir-bench', UNPLUGGED, '--for', '0s', ...more), { cwd });
  expect(again().stderr).toContain(`telemetry is kept in ${folder}-2\n`);
  expect(again('--archive', folder).stderr).toContain('in use by another flatsat');
  const archive = Archive.read(folder);
  await until(() => archive.packets({ limit: 1, search: 'housekeeping' }).length > 0);
  archive.close();
  first.child.kill('SIGINT');
  await first.exited;
  expect(exported(folder, 'parameters', '--parameter', 'uptime').stdout).toMatch(/Z,\d+\n/);
  expect(flatsat(ground('upsat', UNPLUGGED, '--for', '0s', '--archive', folder))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('the real "fdir-bench", not of the real "upsat"'),
  });
});

test('a station does not write into a simulation’s folder', () => {
  const args = ground('fdir-bench', UNPLUGGED, '--for', '0s', '--archive', oldFolder('state'));
  expect(flatsat(args).stderr).toContain('is a simulated satellite’s state folder');
});

test('a station goes on with no room for its archive, and does not claim to keep it', () => {
  const args = ground('fdir-bench', UNPLUGGED, '--for', '1s', '--archive', temporaryFolder());
  const { status, stderr } = withRoomFor(0, args);
  expect([status, stderr]).toEqual([
    0,
    expect.stringContaining('held in memory until there is room'),
  ]);
  expect(stderr).toContain("this run's archive is not kept");
  expect(stderr).not.toContain('telemetry is kept');
});

test('a real packet is filed at the present, though the archive or the timeline is ahead of that', () => {
  const satellite = new Simulation(fdirBench);
  const station = stationOf(fdirBench, 'umbilical');
  const { start } = station;
  const archive = Archive.open(temporaryFolder());
  archive.addEvent({ at: start + 9e9, kind: 'log', node: '', severity: '', text: 'ahead' });
  const wallClock = vi.fn(() => start + 9e10);
  const recorder = new Recorder(station, archive, { wallClock });
  onTestFinished(() => recorder.close());
  satellite.spacecraft.links.umbilical.received.subscribe((bytes) => station.outside.write(bytes));
  const filedAt = () => {
    for (const each of [station, satellite]) advance(each, 2e6);
    return archive.packets({ limit: 1 })[0].at - start;
  };
  expect(filedAt()).toBe(2e6);
  wallClock.mockReturnValue(start + 3e6);
  expect(filedAt()).toBe(3e6);
});
