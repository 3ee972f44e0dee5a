import { spawn, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { flatsat, follow, MAIN, temporaryFolder } from './cli.js';

export const TABLES = ['parameters', 'events', 'commands', 'packets'];
export const fixture = (name) => new URL(`../fixtures/2464651/${name}`, import.meta.url);

/** A copy of a folder that release 2464651 wrote. */
export function oldFolder(name) {
  const folder = temporaryFolder();
  for (const [file, bytes] of Object.entries(unzipSync(readFileSync(fixture(`${name}.zip`)))))
    writeFileSync(join(folder, file), bytes);
  return folder;
}

export const exported = (folder, table, ...more) =>
  flatsat(['export', 'csv', table, '--state', folder, ...more]);

export const runArguments = (folder, duration = '3s') => [
  ...['run', 'fdir-bench', '--state', folder, '--for', duration],
  ...['--speed', 'max', '--no-console', '--json'],
];

/** For `sh`: the command line, where no file can grow beyond so many blocks of 512 bytes. */
const limited = (blocks, args) => [
  '-c',
  `ulimit -f ${blocks} && exec "$@"`,
  'sh',
  process.execPath,
  MAIN,
  ...args,
];

export const withRoomFor = (blocks, args) =>
  spawnSync('sh', limited(blocks, args), { encoding: 'utf8' });
export const startWithRoomFor = (blocks, args) => follow(spawn('sh', limited(blocks, args)));
