import { expect, test } from 'vitest';
import { readScenario } from './read-scenario.js';
import { formatScenario } from './scenario.js';

const HEAD = 'version: 1\nmission: fdir-bench\nfor: 1 min\n';
const HEAD_2 = HEAD.replace('version: 1', 'version: 2');
const read = (text) => readScenario(text, 's.yaml');

test('what is written reads back the same', () => {
  const scenario = {
    mission: '../my: sat #1',
    monitors: 'true',
    seed: 2 ** 32 - 1,
    isCommissioned: true,
    duration: 90e6,
    breaks: 'one-master',
    steps: [
      { at: 1, verb: 'inject', text: 'sensor1.offset by=-3 until=1.5 s' },
      { at: 61_234_000, verb: 'send', text: 'set list=[{"a": 1}]' },
    ],
  };
  expect(read(formatScenario(scenario, 'two\nlines'))).toMatchObject(scenario);
});

test('only a scenario with firmware needs version 2, and one of version 1 has none', () => {
  const plain = read(HEAD);
  expect(plain.firmware).toBeUndefined();
  expect(read(HEAD_2)).toEqual(plain);
  expect(formatScenario({ ...plain, firmware: [] }, 'old')).toBe(
    '# old\nversion: 1\nmission: fdir-bench\nseed: 1\ncommissioned: false\nfor: 1 min\nsteps: []\n',
  );
  const firmware = [{ node: 'obc', file: '../a: b.elf', sha256: '12'.repeat(32) }];
  const text = formatScenario({ ...plain, firmware }, 'new');
  expect(text).toContain('version: 2');
  expect(read(text)).toEqual({ ...plain, firmware });
});

test('it reads as people save it', () => {
  const text = `${HEAD}steps:\n  - at: 5 s\n    inject: sensor1.offset by=-3\n`;
  const saved = text.replace('by=-', 'by=−').replace('for', 'For').replaceAll('\n', ' \r\n');
  expect(read(`\ufeff${saved}`)).toEqual(read(text));
});

test.each([
  ['', 'line 1: it is no scenario'],
  ['version: 3\nfuture: yes', 'line 1: it is for a newer Flatsat'],
  ['version: 1\nmission: x', '"for" is missing'],
  ['version: 1.5', 'line 1: "1.5" is no version'],
  [`${HEAD}firmware: []`, 'line 4: firmware needs "version: 2"'],
  [`${HEAD_2}firmware: obc=a.elf`, 'line 4: firmware must be a list'],
  [`${HEAD_2}firmware:\n- node: obc`, 'line 5: "file" is missing'],
  [`${HEAD_2}firmware:\n- {node: a, file: b, sha256: c}`, 'line 5: sha256: "c" is not 64 digits'],
  [`${HEAD}sead: 3`, 'line 4: unknown key "sead"; did you mean "seed"?'],
  [`${HEAD}for: 2 s`, 'line 4: "for" is given twice'],
  [`${HEAD}seed: -1`, 'line 4: seed: '],
  [`${HEAD}steps: none`, 'line 4: steps must be a list'],
  [`${HEAD}steps:\n- at: 5\n  inject: a`, 'line 5: at: "5" is not a duration'],
  [`${HEAD}steps:\n- at: 2 min\n  inject: a`, 'line 5: at: the run ends before then'],
  [`${HEAD}steps:\n- {at: 1s, inject: a, send: b}`, 'line 5: a step needs just one of'],
  [`${HEAD}steps:\n- &a {at: 1s, inject: a}\n- *a`, 'line 6: expected lines'],
  [`${HEAD}steps:\n- at: 1s\n inject: "a`, 'it is no YAML'],
  [`${HEAD}steps: ${'['.repeat(100_000)}`, 'nested too deeply'],
  [`${HEAD}steps:\n${'- a\n'.repeat(5001)}`, 'over 5000 steps'],
])('bad scenario %# is refused', (text, message) => {
  expect(() => read(text)).toThrow(message);
});
