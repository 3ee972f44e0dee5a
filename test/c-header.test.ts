import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { flatsat, temporaryFolder } from './support/cli.js';

test('the firmware template needs no build for its header, but says how to get one for a flight', () => {
  const cwd = temporaryFolder();
  const { files } = flatsat(['init', 'mine', '--template', 'firmware', '--json'], { cwd }).json();
  expect(files.filter((file) => file.startsWith('build'))).toEqual([]);
  const shipped = readFileSync(join(cwd, 'mine/firmware/dictionary.h'), 'utf8');
  expect(flatsat(['export', 'c', './mine'], { cwd }).stdout).toBe(shipped);
  const { status, stderr } = flatsat(['verify', './mine'], { cwd });
  expect(status).toBe(2);
  expect(stderr).toContain('mine/build/obc.elf is not built yet; run "make" in mine');
});

test('--node takes one node, by a name that the mission has', () => {
  const { stdout } = flatsat(['export', 'c', 'reference', '--node', 'eps']);
  expect(stdout.match(/^#define \w+_APID \d+$/gm)).toEqual([expect.stringContaining(' EPS_APID')]);
  const { status, stderr } = flatsat(['export', 'c', 'reference', '--node', 'epz']);
  expect(status).toBe(2);
  expect(stderr).toContain('--node: unknown node "epz"; did you mean "eps"?');
});
