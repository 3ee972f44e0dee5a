import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** Runs the built command line to its end. */
export function flatsat(args, options = {}) {
  const result = spawnSync(process.execPath, [MAIN, ...args], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    ...options,
  });
  return {
    status: result.status,
    stdout: result.stdout,
    stderr: result.stderr,
    json: () => JSON.parse(result.stdout),
  };
}

/** Starts the built command line, and ends it with the test. */
export function startFlatsat(args, options = {}) {
  return follow(spawn(process.execPath, [MAIN, ...args], options));
}

/** Gathers a process's output, and ends it with the test. */
export function follow(child) {
  const exited = once(child, 'close').then(([status]) => status);
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (bytes) => (output += bytes));
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await exited;
  });
  const waitFor = (pattern) =>
    until(
      () => pattern.exec(output) ?? (child.exitCode !== null && Promise.reject(new Error(output))),
    );
  return { child, exited, output: () => output, waitFor };
}

/** Polls until `read` gives something. The test's own time limit ends a wait in vain. */
export async function until(read) {
  for (;;) {
    const value = await read();
    if (value) return value;
    await new Promise((wake) => setTimeout(wake, 10));
  }
}

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'flatsat-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A folder in which `import 'flatsat'` finds this build. */
export function withFlatsatInstalled() {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(resolve('.'), join(folder, 'node_modules/flatsat'));
  symlinkSync(resolve('node_modules/@types'), join(folder, 'node_modules/@types'));
  return folder;
}

/** On Linux: from now on, no file of a program that is running can grow beyond so many bytes. */
export const limitFileSize = ({ child }, bytes) =>
  execFileSync('prlimit', ['--pid', String(child.pid), `--fsize=${bytes}:unlimited`]);
