import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Libsql from 'libsql';
import { Archive } from '../../dist/host/archive/archive.js';
import { Recorder } from '../../dist/host/archive/recorder.js';
import { Pacer } from '../../dist/host/pacer.js';
import { startServer } from '../../dist/host/server/server.js';
import { fdirBench, hours, seconds, simulate } from '../../dist/index.js';
import { perCpuSecond, show } from '../measure.js';

const SAMPLES = 1_000_000;
const BUCKETS = 500;
const SPIKE = 99;
/** Long enough that the first round does all the compiling. */
const ROUND_HOURS = 6;

/** Milliseconds of CPU that server and client together spend on one plot. */
async function plotOverHttp(folder) {
  const sat = await simulate(fdirBench);
  const archive = Archive.open(folder);
  const writer = archive.samples.writer('t1', { isFloat32: true });
  for (let index = 0; index < SAMPLES; index++)
    writer.add(seconds(index), index === 654_321 ? SPIKE : Math.sin(index));
  archive.commit();
  const recorder = new Recorder(sat, archive);
  const server = await startServer(sat, { recorder, pacer: new Pacer(sat.world.timeline, 1) });
  const rate = await perCpuSecond(async () => {
    const url = `${server.url}/api/parameters/t1/history?to=${seconds(SAMPLES)}&buckets=${BUCKETS}`;
    const { count, points } = await (await fetch(url)).json();
    if (count !== SAMPLES || !points.some(([, value]) => value === SPIKE))
      throw new Error('The plot has lost samples');
    return 1;
  });
  server.close();
  recorder.close();
  return 1000 / rate;
}

/** The same from the obvious table, thinned by SQL, with no server in between. */
async function plotFromRows(folder) {
  const database = new Libsql(join(folder, 'rows.sqlite'));
  database.exec(`CREATE TABLE samples (at INTEGER PRIMARY KEY, value REAL);
    WITH RECURSIVE counter(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM counter LIMIT ${SAMPLES})
    INSERT INTO samples SELECT n, random() / 1e19 FROM counter`);
  const query = database.prepare(
    `SELECT min(value), max(value) FROM samples GROUP BY at / ${SAMPLES / BUCKETS}`,
  );
  const rate = await perCpuSecond(() => query.all().length / BUCKETS);
  database.close();
  return 1000 / rate;
}

async function flightRate(folder) {
  const sat = await simulate(fdirBench);
  const recorder = folder && new Recorder(sat, Archive.open(folder));
  const rate = await perCpuSecond(() => {
    sat.run(hours(ROUND_HOURS));
    recorder?.commit();
    return ROUND_HOURS * 3600;
  });
  recorder?.close();
  return rate;
}

export default async function () {
  const folder = mkdtempSync(join(tmpdir(), 'flatsat-bench-'));
  try {
    // First, since `fetch` detaches a buffer, after which V8 checks every use of a typed array.
    const unarchived = await flightRate();
    show('Simulated seconds per CPU second', [
      ['fdir-bench, archived', await flightRate(join(folder, 'flight'))],
      ['fdir-bench, not archived', unarchived],
    ]);
    show('CPU milliseconds for a plot over a million samples (the aim is under 300)', [
      ['the archive, asked over HTTP', await plotOverHttp(join(folder, 'plot'))],
      ['SQLite with a row for each sample', await plotFromRows(folder)],
    ]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
