import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { flatsat, startFlatsat, withFlatsatInstalled } from './support/cli.js';

const EXAMPLE = resolve('examples/own-protocol.ts');

test('a protocol can be written with public names alone, and has sound types', () => {
  const folder = withFlatsatInstalled();
  const sources = [...readFileSync(EXAMPLE, 'utf8').matchAll(/ from '(.*)';/g)];
  expect(sources.filter(([, source]) => !/^flatsat(\/\w+)?$/.test(source))).toEqual([]);
  cpSync(EXAMPLE, join(folder, 'index.ts'));
  cpSync('templates/common/tsconfig.json', join(folder, 'tsconfig.json'));
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  const tsc = resolve('node_modules/typescript/bin/tsc');
  const checked = spawnSync(process.execPath, [tsc], { cwd: folder, encoding: 'utf8' });
  expect(checked).toMatchObject({ stdout: '', status: 0 });
}, 120_000);

test('it is flown, and commanded by a station outside', async () => {
  const flight = startFlatsat([
    'run',
    EXAMPLE,
    '--no-console',
    '--link',
    'umbilical=tcp://127.0.0.1:0',
  ]);
  const [url] = await flight.waitFor(/tcp:\/\/\S+/);
  const sent = startFlatsat(['send', 'setLevel', 'to=513', '--mission', EXAMPLE, '--link', url]);
  expect(await sent.exited, sent.output()).toBe(0);
  await flight.waitFor(/level 513/);
});

test('its captures are decoded, and its damage is named', () => {
  const { stdout } = flatsat(['decode', '--mission', EXAMPLE, '--framing', 'hex', '--json'], {
    input: '010201\n03070009\n0102\n',
  });
  expect(
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toMatchObject([
    { name: 'status', values: { level: 513 } },
    { name: 'setLevel', values: { to: 9 } },
    { error: expect.stringContaining('status') },
  ]);
});

test('it is exported as XTCE', () => {
  const { stdout } = flatsat(['export', 'xtce', EXAMPLE]);
  expect(stdout).toMatch(/SequenceContainer name="status".*?parameterRef="level"/s);
  expect(stdout).toMatch(/Comparison parameterRef="kind" value="1"/);
  expect(stdout).toMatch(/MetaCommand name="setLevel".*?Argument name="to"/s);
});
