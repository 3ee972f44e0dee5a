import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import Libsql from 'libsql';
import { expect, onTestFinished, test, vi } from 'vitest';
import { temporaryFolder } from '../../../test/support/cli.js';
import { fdirBench } from '../../missions/index.js';
import { simulate } from '../../missions/simulate.js';
import { Archive } from './archive.js';
import { Database } from './database.js';
import { ALL_TIME } from './entries.js';
import { exportArchive } from './export.js';
import { Recorder } from './recorder.js';
import { Thinner } from './thinning.js';

async function record(folder = temporaryFolder(), options = {}) {
  const sat = await simulate(fdirBench);
  const notes = [];
  const report = (text) => notes.push(text);
  const recorder = new Recorder(sat, Archive.open(folder, options), { report });
  onTestFinished(() => recorder.close());
  return { sat, recorder, archive: recorder.archive, notes };
}

function samplesOf(archive, name) {
  const samples = [];
  archive.samples.visit(name, ALL_TIME, (at, value) => samples.push([at, value]));
  return samples.sort(([left], [right]) => left - right);
}

const csvOf = (archive, table, parameters = []) =>
  parse([...exportArchive(archive, { ...ALL_TIME, table, parameters, isJson: false })].join(''), {
    columns: true,
  });

/** The packets of a copy of the recorded satellite, as a store on board would hold them. */
async function storedPackets(fly) {
  const copy = await simulate(fdirBench);
  const packets = [];
  copy.ground.packets.subscribe((packet) => packets.push(packet));
  fly(copy);
  return packets;
}

test('thinning keeps both extremes and any NaN, and invents no point', () => {
  fc.assert(
    fc.property(
      fc.array(fc.oneof(fc.integer(), fc.constant(NaN)), { maxLength: 300, size: 'max' }),
      fc.integer({ min: 1, max: 9 }),
      (values, buckets) => {
        const thinner = new Thinner({ from: 0, to: values.length }, buckets);
        values.forEach((value, at) => thinner.add(at, value));
        const kept = thinner.points.map(([, value]) => value);
        const ends = (all) =>
          [Math.min, Math.max].map((end) => end(...all.filter(Number.isFinite)));
        expect(kept.length).toBeLessThanOrEqual(5 * buckets);
        expect(thinner.points.map(([at]) => values[at])).toEqual(kept);
        expect([ends(kept), kept.includes(NaN)]).toEqual([ends(values), values.includes(NaN)]);
      },
    ),
  );
});

test('each sample is kept and exported once, however often it is committed', () => {
  const archive = Archive.open(temporaryFolder());
  const writers = Array.from({ length: 30 }, (_, index) => archive.samples.writer(`p${index}`, {}));
  const times = Array.from({ length: 3000 }, (_, at) => at * 1000);
  for (const at of times) {
    for (const writer of writers) writer.add(at, at / 2);
    if (at % 37_000 === 0) archive.commit();
  }
  archive.commit();
  expect([...archive.samples.pages(ALL_TIME)].length).toBeGreaterThan(1);
  expect(csvOf(archive, 'parameters', ['p7']).map(({ p7 }) => p7 * 2)).toEqual(times);
  archive.close();
});

test('recording does not change the history', async () => {
  const [{ sat }, unwatched] = [await record(), await simulate(fdirBench)];
  for (const each of [sat, unwatched]) {
    each.inject('sensor1.dead', '3s');
    each.run('20s');
  }
  expect(sat.traceHash).toBe(unwatched.traceHash);
});

test('a second run on the same date is filed after the first', async () => {
  const folder = temporaryFolder();
  const first = await record(folder);
  first.sat.run('10.5s');
  first.sat.ground.submit('ping');
  first.recorder.close();
  const { sat, recorder, archive } = await record(folder);
  sat.run('5.5s');
  recorder.commit();
  expect(samplesOf(archive, 'uptime').map(([, value]) => value)).toEqual([
    1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 1, 2, 3, 4, 5,
  ]);
  expect(archive.commands({ limit: 9 })).toMatchObject([{ name: 'ping', status: 'timeout' }]);
});

test('what is played back again to a station that was restarted is kept once', async () => {
  const stored = await storedPackets((sat) => sat.run('5.5s'));
  const folder = temporaryFolder();
  for (const open of [Archive.open, Archive.open, Archive.awaitingRoom]) {
    const sat = await simulate(fdirBench);
    const recorder = new Recorder(sat, open(folder));
    for (const packet of stored) sat.ground.replayed.publish(packet);
    recorder.close();
  }
  const { archive } = await record(folder);
  expect(archive.packets({ limit: 99, among: { way: ['replayed'] } })).toHaveLength(stored.length);
  expect(samplesOf(archive, 'uptime')).toHaveLength(5);
});

test('played-back packets fill a gap once, at their own time, across a jump of the clock', async () => {
  const fly = (sat) => {
    sat.inject('obc.clock-jump by=-3h', '2.5s');
    sat.run('20.5s');
  };
  const stored = await storedPackets(fly);
  const { sat, recorder, archive } = await record();
  sat.inject('umbilical.cut until=10s', '5.5s');
  fly(sat);
  recorder.commit();
  expect(samplesOf(archive, 'uptime')).toHaveLength(10);
  for (const packet of [...stored, ...stored.slice(0, 12)]) sat.ground.replayed.publish(packet);
  recorder.commit();
  const samples = samplesOf(archive, 'uptime');
  expect(samples).toHaveLength(20);
  for (const [at, uptime] of samples) expect((at - sat.world.start) / 1e6).toBeCloseTo(uptime, 1);
  expect(sat.ground.value('uptime')).toBe(20);
  expect(archive.packets({ limit: 99, among: { way: ['replayed'] } })).toHaveLength(10);
});

test('an archive with a limit drops the oldest, says so, and its file stops growing', async () => {
  const [folder, limit] = [temporaryFolder(), 2 ** 21];
  const { sat, recorder, archive, notes } = await record(folder, { limitBytes: limit });
  for (let step = 0; step < 18; step++) {
    sat.run('10min');
    recorder.commit();
  }
  const uptimes = samplesOf(archive, 'uptime').map(([, value]) => value);
  expect(uptimes[0]).toBeGreaterThan(3600);
  expect(uptimes.at(-1)).toBe(3 * 3600 - 1);
  recorder.close();
  expect(statSync(join(folder, 'archive.sqlite')).size).toBeLessThan(1.3 * limit);
  expect(notes).toEqual(['the archive has reached its limit of 2 MiB, and now drops the oldest']);
});

test.each([
  ['kept', false, 3],
  ['temporary', true, 1],
])('with no limit given, at 600 MiB a %s archive', async (_, isTemporary, packetsLeft) => {
  const archive = Archive.open(temporaryFolder(), { isTemporary });
  onTestFinished(() => archive.close());
  const packet = { onBoardTime: null, way: 'down', node: '', name: '', bytes: Uint8Array.of(1) };
  for (const at of [1, 2]) archive.addPacket({ ...packet, at });
  const size = vi.spyOn(Database.prototype, 'usedBytes', 'get').mockReturnValue(600 * 2 ** 20);
  archive.commit();
  size.mockRestore();
  archive.addPacket({ ...packet, at: 3 });
  expect(archive.packets({ limit: 9 })).toHaveLength(packetsLeft);
});

test('a temporary archive says once that it drops, and keeps every event and command', async () => {
  const options = { isTemporary: true, limitBytes: 2 ** 19 };
  const { sat, recorder, archive, notes } = await record(temporaryFolder(), options);
  sat.run('1s');
  sat.ground.send('ping');
  recorder.commit();
  const early = [archive.events({ limit: 99 }), archive.commands({ limit: 99 })];
  for (let step = 0; step < 6; step++) {
    sat.run('10min');
    recorder.commit();
  }
  expect(samplesOf(archive, 'uptime')[0][1]).toBeGreaterThan(600);
  expect(notes).toEqual([expect.stringContaining('now drops its oldest packets and samples')]);
  expect(archive.events({ limit: 99 })).toEqual([
    expect.objectContaining({ text: notes[0] }),
    ...early[0],
  ]);
  expect(archive.commands({ limit: 99 })).toEqual(early[1]);
  expect(early.map(({ length }) => length > 0)).toEqual([true, true]);
});

test('a write that fails is reported once, and the flight goes on', async () => {
  const { sat, recorder, archive } = await record();
  const failures = [];
  recorder.failures.subscribe((failure) => failures.push(failure));
  archive.addPacket = () => {
    throw new Error('disk is full');
  };
  sat.run('5s');
  expect(sat.ground.send('ping').completed).toBe(true);
  expect(failures).toEqual(['the archive takes no more: disk is full']);
});

test('after a failed write the archive goes on, with its gap on record and nothing else lost', async () => {
  const { sat, recorder, archive, notes } = await record();
  sat.run('3.5s');
  recorder.commit();
  sat.run('2s');
  const first = sat.ground.submit('ping');
  const full = vi.spyOn(Database.prototype, 'commit').mockImplementation(() => {
    throw new Error('the disk is full');
  });
  recorder.commit();
  full.mockRestore();
  sat.run('2s');
  const later = vi.spyOn(performance, 'now').mockReturnValue(performance.now() + 9000);
  recorder.commit();
  later.mockRestore();
  sat.ground.submit('ping');
  for (let step = 0; step < 20; step++) {
    sat.run('1s');
    recorder.commit();
  }
  const gap =
    'the archive lacks the time from 2027-01-01T00:00:03.500Z to 2027-01-01T00:00:07.500Z';
  expect(notes).toEqual([expect.stringContaining('the disk is full'), `${gap}, and now goes on`]);
  expect(archive.events({ limit: 9, search: 'lacks' })).toMatchObject([{ text: gap }]);
  expect(samplesOf(archive, 'uptime').map(([, value]) => value)).toEqual([
    ...[1, 2, 3],
    ...Array.from({ length: 20 }, (_, index) => 8 + index),
  ]);
  expect(archive.commands({ limit: 9 })).toMatchObject([
    { id: 2, status: 'completed' },
    { id: recorder.entryOf(first).id, status: 'completed' },
  ]);
});

test('a calibrated sample that is no reading is exported and plotted as NaN', async () => {
  const heard = await storedPackets((copy) => copy.run('1.5s'));
  const { sat, recorder, archive } = await record();
  const { parameter } = sat.ground.readings.get('tMcu');
  expect(parameter.type.calibration).toBeDefined();
  sat.ground.packets.publish({
    ...heard.at(-1),
    meaning: { samples: [{ parameter, value: NaN }] },
  });
  recorder.commit();
  expect(csvOf(archive, 'parameters', ['tMcu'])).toMatchObject([{ tMcu: 'NaN' }]);
  const { points } = archive.plot(archive.samples.series.get('tMcu'), archive.span, 1);
  expect(points).toEqual([[recorder.now, 'NaN']]);
});

test.each([
  [
    'labels that swap',
    { labels: { 0: 'OPEN', 1: 'SHUT' } },
    { labels: { 0: 'SHUT', 1: 'OPEN' } },
    0,
    ['OPEN', 'SHUT'],
    [1, 0],
  ],
  [
    'a label that goes',
    { labels: { 0: 'OPEN' } },
    { labels: { 0: 'SHUT' } },
    0,
    ['OPEN', 'SHUT'],
    ['OPEN', 0],
  ],
  ['a number that gets labels', {}, { labels: { 0: 'SHUT' } }, 0, ['0', 'SHUT'], ['0', 0]],
  [
    'a calibration that goes',
    { isFloat32: false },
    { isFloat32: true },
    1234.56789012,
    ['1234.56789012', '1234.56789'],
    [1234.56789012, 1234.56789],
  ],
  ['another unit', { unit: 'mV' }, { unit: 'V' }, 5, ['5', '5'], ['5 mV', 5]],
])('history is not rewritten by %s', (_, before, after, raw, exported, plotted) => {
  const folder = temporaryFolder();
  for (const [at, format] of [before, after].entries()) {
    const archive = Archive.open(folder);
    archive.samples.writer('door', format).add(at, raw);
    archive.commit();
    archive.close();
  }
  const archive = Archive.read(folder);
  onTestFinished(() => archive.close());
  expect(csvOf(archive, 'parameters').map(({ door }) => door)).toEqual(exported);
  const { points } = archive.plot(archive.samples.series.get('door'), archive.span, 1);
  expect(points.map(([, value]) => value)).toEqual(plotted);
});

test('an archive has one writer at a time, and one satellite', () => {
  const folder = temporaryFolder();
  const owner = { mission: 'one', isSimulated: false, parameters: [] };
  const first = Archive.open(folder, { owner });
  first.begin();
  first.commit();
  expect(() => Archive.open(folder, { owner })).toThrow('in use by another flatsat');
  first.close();
  expect(() => Archive.open(folder, { owner: { ...owner, mission: 'two' } })).toThrow(
    'it holds the archive of the real "one", not of the real "two"',
  );
  expect(() => Archive.open(folder, { owner: { ...owner, isSimulated: true } })).toThrow(
    'not of the simulated "one"',
  );
  Archive.open(folder, { owner }).close();
});

test('in CSV, hostile text stays text and NaN stays NaN', async () => {
  const { sat, recorder, archive } = await record();
  sat.inject('sensor1.dead');
  sat.run('5.5s');
  for (const text of ['=1+1', ' @SUM(A1)', 'a,"b"\n\x1b[2J'])
    archive.addEvent({ at: recorder.now, kind: 'log', node: '', severity: '', text });
  recorder.commit();
  expect(
    csvOf(archive, 'events')
      .slice(-3)
      .map(({ text }) => text),
  ).toEqual(["'=1+1", "' @SUM(A1)", 'a,"b"\ufffd\ufffd[2J']);
  expect(csvOf(archive, 'parameters').at(-1)).toMatchObject({ t1: 'NaN', t1Status: 'DISABLED' });
});

test('a newer archive, and a file that is none, are refused untouched', () => {
  const folder = temporaryFolder();
  const path = join(folder, 'archive.sqlite');
  new Libsql(path).exec(
    'CREATE TABLE later (id); PRAGMA application_id = 0x46534154; PRAGMA user_version = 3',
  );
  const before = readFileSync(path);
  expect(() => Archive.open(folder)).toThrow(/newer Flatsat/);
  expect(readFileSync(path)).toEqual(before);
  writeFileSync(path, 'notes '.repeat(999));
  expect(() => Archive.open(folder)).toThrow(/archive.sqlite: .*not a database/);
  expect(readFileSync(path, 'utf8')).toBe('notes '.repeat(999));
});
