// Installs the package into empty folders, from a tarball and from a git URL, and uses it as a
// newcomer would. It is no test, since npm has to fetch the dependencies.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';

const PATIENCE_MS = 60_000;
const scratch = mkdtempSync(join(tmpdir(), 'flatsat-install-'));
const run = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

function tarball() {
  const packed = run(
    '.',
    'npm',
    'pack',
    '--ignore-scripts',
    '--loglevel=error',
    '--pack-destination',
    scratch,
  );
  return join(scratch, packed.trim().split('\n').at(-1));
}

/** Of the files as they are now, committed or not. */
function gitUrl() {
  const repository = join(scratch, 'repository');
  const isSource = (path) => !['.git', 'node_modules', 'dist'].includes(basename(path));
  cpSync('.', repository, { recursive: true, filter: isSource });
  const git = (...args) =>
    run(repository, 'git', '-c', 'user.name=check', '-c', 'user.email=check@invalid', ...args);
  git('init', '--quiet');
  git('add', '.');
  git('commit', '--quiet', '--message', 'All');
  return `git+${pathToFileURL(repository)}`;
}

async function checkConsole(folder, flatsat) {
  const child = spawn(flatsat, ['run', 'reference', '--port', '0'], { cwd: folder });
  const closed = once(child, 'close');
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  try {
    for (const end = Date.now() + PATIENCE_MS; ; await sleep(100)) {
      assert(child.exitCode === null && Date.now() < end, `no telemetry came:\n${output}`);
      const [url] = /http:\/\/127\.0\.0\.1:\d+(?=\D)/.exec(output) ?? [];
      if (!url || !(await (await fetch(`${url}/api/parameters`)).json())['eps.charge']) continue;
      const [, script] = /src="\.\/(.+?\.js)"/.exec(await (await fetch(url)).text());
      assert.equal((await fetch(`${url}/${script}`)).status, 200);
      return;
    }
  } finally {
    child.kill();
    await closed;
  }
}

function checkOrbitTemplate(folder, flatsat) {
  run(folder, flatsat, 'init', 'two-unit', '--template', 'orbit');
  const inIt = (...args) => run(join(folder, 'two-unit'), 'npm', ...args);
  inIt('install', '--prefer-offline', '--no-audit');
  // The steps of its CI workflow.
  for (const script of ['check', 'test', 'verify']) inIt('run', script);
  assert.match(inIt('run', 'campaign'), /100 runs.*no failure/);
  assert.match(inIt('exec', 'flatsat', 'budget', 'power', '.'), /The budget holds/);
}

/** It needs arm-none-eabi-gcc and make. */
function checkFirmwareTemplate(folder, flatsat) {
  assert(!existsSync(join(folder, 'node_modules/flatsat/templates/firmware/build')));
  run(folder, flatsat, 'init', 'in-c', '--template', 'firmware');
  const inIt = (...args) => run(join(folder, 'in-c'), 'npm', ...args);
  inIt('install', '--prefer-offline', '--no-audit');
  // So that its Makefile has to find flatsat, and make the header anew.
  rmSync(join(folder, 'in-c/firmware/dictionary.h'));
  for (const script of ['check', 'test']) inIt('run', script);
  assert.match(inIt('run', 'verify', '--', '--watch', '1min'), /9 of 10 pass, 1 waived/);
}

async function check(way, source) {
  const folder = join(scratch, way);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{}');
  run(folder, 'npm', 'install', '--engine-strict', '--prefer-offline', '--no-audit', source);
  const flatsat = join(folder, 'node_modules/.bin/flatsat');
  await checkConsole(folder, flatsat);
  run(folder, flatsat, 'init', 'mine');
  assert.match(run(folder, flatsat, 'verify', './mine'), /2 of 2 pass/);
  run(join(folder, 'mine'), 'npm', 'test');
  if (way === 'tarball') {
    checkOrbitTemplate(folder, flatsat);
    checkFirmwareTemplate(folder, flatsat);
  }
  console.log(`Installed from ${way}: the console, init, verify and the mission's test all work.`);
}

try {
  await check('tarball', tarball());
  await check('git', gitUrl());
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
