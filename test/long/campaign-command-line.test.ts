import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { flatsat, startFlatsat, temporaryFolder, until } from '../support/cli.js';

const FLAWED = ['--monitors', 'published', '--for', '20s', '--only', 'sensor*.offset'];

test('threads and shards give the same results, and sim replays each failure', () => {
  const cwd = temporaryFolder();
  const run = (...flags) =>
    flatsat(['campaign', 'fdir-bench', ...FLAWED, '--runs', '6', '--json', ...flags], { cwd });
  const whole = run('--jobs', '2');
  const { runs, simulatedSeconds, failures } = whole.json();
  expect([whole.status, runs]).toEqual([1, 6]);
  const texts = () => failures.map(({ scenario }) => readFileSync(join(cwd, scenario), 'utf8'));
  const written = texts();
  const shards = ['1/2', '2/2'].map((shard) => run('--jobs', '1', '--shard', shard).json());
  expect(shards[0].simulatedSeconds + shards[1].simulatedSeconds).toBe(simulatedSeconds);
  expect(shards.flatMap((each) => each.failures).sort((a, b) => a.seed - b.seed)).toEqual(failures);
  expect(texts()).toEqual(written);

  const [{ scenario, invariant, seed }] = failures;
  const replay = flatsat(['sim', '--scenario', scenario, '--json'], { cwd });
  expect([replay.status, replay.json()]).toMatchObject([1, { seed, violations: [{ invariant }] }]);
  expect(flatsat(['sim', '--scenario', scenario, '--monitors', 'hardened'], { cwd }).status).toBe(
    0,
  );
  const flags = [
    '--no-console',
    '--speed',
    'max',
    '--json',
    '--for',
    `${replay.json().simulatedSeconds}s`,
  ];
  const live = flatsat(['run', '--scenario', scenario, ...flags], { cwd });
  expect(live.json().traceHash).toBe(replay.json().traceHash);
});

test('a user’s own mission and sheet are found again from the scenario, wherever they move', () => {
  const parent = temporaryFolder();
  const cwd = join(parent, 'before');
  const out = join('results', 'today');
  expect(flatsat(['init', cwd]).status).toBe(0);
  const flags = ['--monitors', './monitors.csv', '--only', '*.dead', '--strict', '--for', '20s'];
  const result = flatsat(
    ['campaign', '.', ...flags, '--runs', '6', '--jobs', '1', '--out', out, '--json'],
    { cwd },
  );
  const [{ scenario, invariant }] = result.json().failures;
  renameSync(cwd, join(parent, 'after'));
  const replay = flatsat(['sim', '--scenario', join(parent, 'after', scenario), '--json']);
  expect(replay.json().violations.map((each) => each.invariant)).toContain(invariant);
});

test('Ctrl-C keeps the results so far', async () => {
  const out = temporaryFolder();
  const flags = ['--runs', '1000000', '--jobs', '1', '--out', out];
  const { child, exited } = startFlatsat(['campaign', 'fdir-bench', ...FLAWED, ...flags], {
    detached: true,
  });
  await until(() =>
    [1, 2, 3, 4, 5, 6].some((seed) => existsSync(join(out, `fdir-bench-${seed}.yaml`))),
  );
  // As a terminal does it: to the jobs' processes too.
  process.kill(-child.pid, 'SIGINT');
  expect(await exited).toBe(1);
  const summary = JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8'));
  expect(summary.complete).toBe(false);
  expect(summary.failures.length).toBeGreaterThan(0);
  expect(readFileSync(join(out, 'report.html'), 'utf8')).toContain('Failures by cause');
});

test('Ctrl-C ends sim with the summary so far', async () => {
  const out = temporaryFolder();
  const { child, exited } = startFlatsat(['sim', 'fdir-bench', '--for', '300d', '--out', out]);
  const packets = join(out, 'telemetry.bin');
  await until(() => existsSync(packets) && readFileSync(packets).length > 0);
  child.kill('SIGINT');
  expect(await exited).toBe(130);
  const { simulatedSeconds } = JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8'));
  expect(simulatedSeconds).toBeGreaterThanOrEqual(3600);
});

test.each([
  ['campaign fdir-bench --out s.yaml', 's.yaml: it is a file, not a folder'],
  ['campaign --shard 3/2', '--shard: "3/2" is not I/N'],
  ['campaign fdir-bench --only senser1.hang', 'did you mean "sensor1.hang"'],
  ['worker --queue http://:secret@127.0.0.1', '--queue: it is no address of Redis'],
  ['sim --scenario s.yaml', 's.yaml, line 6: unknown fault "sensor3.dead"'],
])('"%s" exits 2 with one message', (line, message) => {
  const cwd = temporaryFolder();
  const steps = 'steps:\n  - at: 1 s\n    inject: sensor3.dead';
  writeFileSync(join(cwd, 's.yaml'), `version: 1\nmission: fdir-bench\nfor: 2 s\n${steps}`);
  const { status, stderr } = flatsat(line.split(' '), { cwd });
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(stderr.trim().split('\n')).toHaveLength(1);
  expect(stderr).not.toContain('secret');
});
