// The C template, built by its own Makefile, and the same with a safeguard taken out.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, cpSync, mkdirSync, mkdtempSync, readFileSync } from 'node:fs';
import { rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { flatsat, follow, startFlatsat } from '../support/cli.js';

const cwd = mkdtempSync(join(tmpdir(), 'flatsat-template-'));
const run = (line) => flatsat(line.split(' '), { cwd });
const read = (path) => readFileSync(join(cwd, path), 'utf8');
const traceOf = (text) => /trace \w+/.exec(text)[0];

function make(folder) {
  const { status, stderr } = spawnSync('make', ['-C', folder], { cwd, encoding: 'utf8' });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
}

function buildWithout(folder, file, safeguard) {
  cpSync(join(cwd, 'whole'), join(cwd, folder), { recursive: true, preserveTimestamps: true });
  const path = join(folder, 'firmware', file);
  expect(read(path)).toMatch(safeguard);
  // Something is left in its place, or the compiler would drop the function around it.
  writeFileSync(join(cwd, path), read(path).replace(safeguard, '__asm("" :: "r"($1 + 0));'));
  make(folder);
}

/** The verdicts of two rows: one that needs bus recovery, and one that needs the watchdog. */
function verifyBoth(mission) {
  const rows = read('whole/failures.csv').match(/^(id|F-01|F-07),.*\n/gm);
  writeFileSync(join(cwd, 'both.csv'), rows.join(''));
  const { status, json } = run(
    `verify ${mission} --failures both.csv --watch 1min --jobs 1 --json`,
  );
  return [status, ...json().rows.map(({ verdict }) => verdict)];
}

/** Runs a program that uses the mission as a library, and gives what it prints. */
function inNode(program) {
  const head = `import { simulate } from 'flatsat'; import mission from './whole/index.js';`;
  writeFileSync(join(cwd, 'program.mts'), `${head}\n${program}`);
  const args = ['--import', 'flatsat/register', 'program.mts'];
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

beforeAll(() => {
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(resolve('.'), join(cwd, 'node_modules/flatsat'));
  run('init whole --template firmware');
  make('whole');
  buildWithout('no-recovery', 'sensor.c', /if \((failures) %[^]*sensor_restart\(\);/);
  buildWithout('no-watchdog', 'main.c', /()watchdog_start\(\);/);
});
afterAll(() => rmSync(cwd, { recursive: true, force: true }));

describe('as it comes', () => {
  test('it passes its own test', () => {
    const { status, stdout } = spawnSync('npm', ['test'], { cwd: join(cwd, 'whole') });
    expect(String(stdout)).toMatch(/pass 2\n. fail 0/);
    expect(status).toBe(0);
  });

  test('it passes verify, and uses nothing that is not modelled', () => {
    const { status, stdout } = run('verify ./whole --watch 1min --jobs 1');
    expect(stdout).toContain('9 of 10 pass, 1 waived');
    expect(stdout).not.toMatch(/not modelled/i);
    expect(status).toBe(0);
  });

  test('fmea finds its one computer a single point, and a campaign no failure', () => {
    const fmea = run('fmea ./whole --only obc.dead --only obc.hang --watch 1min --jobs 1 --json');
    expect(fmea.json().singlePointFailures).toEqual(['obc.dead']);
    expect(fmea.status).toBe(0);
    const campaign = run('campaign ./whole --runs 3 --for 20s --permanent 0 --jobs 1');
    expect(campaign.stdout).toMatch(/3 runs.*no failure/);
  });

  test('it answers a ping, refuses what it does not serve, and tells why it booted', () => {
    const { replies, failures, causes } = inNode(`
      const sat = await simulate(mission);
      const causes = [];
      sat.ground.packets.subscribe(({ meaning }) => meaning.event && causes.push(meaning.event.data.cause));
      ['reset', 'hard-fault', 'hang'].forEach((fault, index) => sat.inject('obc.' + fault, index + 1 + 's'));
      sat.run('9s');
      const replies = sat.ground.send('ping').replies.map(({ name }) => name);
      const failures = [sat.ground.send('testConnection', { apid: 1 }), sat.ground.send('reportDisabledEvents')]
        .flatMap((record) => record.failures);
      console.log(JSON.stringify({ replies, failures, causes }));`);
    expect(replies).toEqual(['pong']);
    expect(failures).toEqual(['subtype', 'service']);
    expect(causes).toEqual(['power-on', 'external', 'hard-fault', 'watchdog']);
  });

  test('one seed gives one trace, whether or not waiting is skipped', () => {
    const [skipping, plain, other] = inNode(`
      const traces = [];
      for (const options of [{ seed: 5 }, { seed: 5, skipsWaiting: false }, { seed: 6 }]) {
        const sat = await simulate(mission, options);
        ['sensor.sda-lock-up', 'sensor.scl-latch-up', 'obc.hse-stuck']
          .forEach((fault, index) => sat.inject(fault, 1 + 3 * index + 's'));
        sat.run('20s');
        sat.ground.send('ping');
        traces.push(sat.traceHash);
      }
      console.log(JSON.stringify(traces));`);
    expect(plain).toBe(skipping);
    expect(other).not.toBe(skipping);
  });

  test('monitors that its firmware does not take are told of', () => {
    const sheet = 'id,parameter,valid when,interval,repetitions,nominal,event,action';
    writeFileSync(join(cwd, 'monitors.csv'), `${sheet}\n1,isSensorOk,,1 s,2,= true,1,`);
    expect(run('sim ./whole --for 1s --monitors monitors.csv').stderr).toContain(
      'obc runs firmware, so it is not loaded with its 1 monitor of the sheet monitors.csv',
    );
  });
});

describe('without its watchdog', () => {
  test('verify and a campaign fail', () => {
    expect(verifyBoth('./no-watchdog')).toEqual([1, 'pass', 'fail']);
    const campaign = run('campaign ./no-watchdog --runs 1 --for 10s --only obc.hang --jobs 1');
    expect(campaign.status).toBe(1);
    expect(read('campaign-results/whole-1.yaml')).toMatch(/version: 1\n[^]*inject: obc.hang/);
  });
});

describe('without its bus recovery, by --firmware', () => {
  const swap = '--firmware obc=no-recovery/build/obc.elf';
  const replay = 'sim --scenario found/whole-1.yaml';
  let campaign;
  beforeAll(() => {
    const only = '--only sensor.sda-lock-up --only obc.ping';
    campaign = run(`campaign ./whole ${swap} --runs 1 --for 10s ${only} --jobs 1 --out found`);
  });

  test('verify fails', () => {
    expect(verifyBoth(`./whole ${swap}`)).toEqual([1, 'fail', 'pass']);
  });

  test('a campaign’s scenario is shrunk, and replays with that firmware unless another is given', () => {
    expect(campaign.status).toBe(1);
    expect(campaign.stdout).toContain(`flatsat ${replay}`);
    expect(campaign.stdout).toContain(`whole ${swap}: `);
    const scenario = read('found/whole-1.yaml');
    expect(scenario).toMatch(/version: 2\n[^]*file: ..\/no-recovery\/build\/obc.elf\n +sha256: /);
    expect(scenario.match(/(inject|send): .*/g)).toEqual(['inject: sensor.sda-lock-up']);
    expect(run(replay)).toMatchObject({ status: 1, stderr: '' });
    expect(run(`${replay} --firmware OBC=whole/build/obc.elf`).status).toBe(0);
  });

  test('a replay finds the file from wherever it is, tells if it has changed, and needs it', () => {
    for (const folder of ['found', 'whole', 'no-recovery'])
      cpSync(join(cwd, folder), join(cwd, 'moved', folder), { recursive: true });
    const file = join(cwd, 'moved/no-recovery/build/obc.elf');
    appendFileSync(file, '\0');
    const changed = run('sim --scenario moved/found/whole-1.yaml');
    expect(changed.stderr).toContain('moved/no-recovery/build/obc.elf has changed since');
    expect(changed.status).toBe(1);
    rmSync(file);
    const missing = run('sim --scenario moved/found/whole-1.yaml');
    expect(missing.stderr).toContain('the firmware of obc: moved/no-recovery/build/obc.elf');
    expect(missing.status).toBe(2);
  });

  test('GDB stops in the function that should have recovered, and the replay stays the same', async () => {
    const flight = startFlatsat(`${replay} --gdb 0`.split(' '), { cwd });
    const [address] = await flight.waitFor(/127\.0\.0\.1:\d+(?=\n)/);
    const commands = [`target remote ${address}`, 'break recover', 'continue', 'backtrace 2'];
    const script = [...commands, 'print is_sensor_ok', 'detach'].flatMap((each) => ['-ex', each]);
    const args = ['-q', '-nx', '-batch', 'no-recovery/build/obc.elf', ...script];
    const gdb = follow(spawn('gdb-multiarch', args, { cwd }));
    await gdb.exited;
    expect(gdb.output()).toMatch(/#0 +recover \(failures=.*1\).*\n#1 .* sensor_task [^]*= false/);
    expect(await flight.exited).toBe(1);
    expect(traceOf(flight.output())).toBe(traceOf(run(replay).stdout));
  });

  test('a queue is refused', async () => {
    const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
    onTestFinished(() => server.close());
    await once(server, 'listening');
    const queue = `--queue redis://127.0.0.1:${server.address().port}`;
    const { status, stderr } = run(`campaign ./whole ${swap} ${queue}`);
    expect(stderr).toContain('--firmware cannot go through a queue');
    expect(status).toBe(2);
  });
});
