import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { flatsat, startFlatsat, temporaryFolder, until } from '../support/cli.js';

const CAMPAIGN = [
  'campaign',
  'fdir-bench',
  '--monitors',
  'published',
  '--for',
  '40s',
  '--runs',
  '24',
];

/** Redis takes port 0 for none at all. */
async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

async function startRedis() {
  const port = await freePort();
  const flags = ['--bind', '127.0.0.1', '--port', port, '--save', '', '--dir', temporaryFolder()];
  const redis = spawn('redis-server', flags);
  await once(redis, 'spawn');
  onTestFinished(() => void redis.kill('SIGKILL'));
  let log = '';
  redis.stdout.on('data', (bytes) => (log += bytes));
  await until(() => log.includes('Ready to accept'));
  return `redis://127.0.0.1:${port}`;
}

function filesIn(folder) {
  const read = (name) => readFileSync(join(folder, name), 'utf8').replaceAll(folder, '');
  return Object.fromEntries(readdirSync(folder).map((name) => [name, read(name)]));
}

test.each(['SIGKILL', 'SIGINT'])(
  'two workers on a real Redis, one of them ended by %s, give the same results as one process',
  async (signal) => {
    const url = await startRedis();
    const [alone, shared] = [temporaryFolder(), temporaryFolder()];
    const [doomed, survivor] = [1, 2].map(() =>
      startFlatsat(['worker', '--queue', url, '--jobs', '1'], { detached: true }),
    );
    await Promise.all([doomed, survivor].map((worker) => worker.waitFor(/waiting for runs/)));
    const campaign = startFlatsat([...CAMPAIGN, '--queue', url, '--out', shared]);
    // By its second run it has set up, and it holds another as soon as it has told of one.
    await doomed.waitFor(/seed[^]*seed/);
    process.kill(-doomed.child.pid, signal);
    expect(await campaign.exited).toBe(1);
    expect(flatsat([...CAMPAIGN, '--jobs', '1', '--out', alone]).status).toBe(1);
    expect(filesIn(shared)).toEqual(filesIn(alone));
    expect(JSON.parse(filesIn(shared)['summary.json'])).toMatchObject({ runs: 24, complete: true });
    survivor.child.kill('SIGTERM');
    expect(await survivor.exited).toBe(0);
  },
);
