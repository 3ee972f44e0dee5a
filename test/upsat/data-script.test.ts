import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { toHex } from '../../src/core/bytes.js';
import { formatScriptText, parseScriptText } from '../../src/upsat-bus/data/script-text.js';
import {
  decodeScript,
  encodeScript,
  SCRIPT_COMMANDS,
  ScriptError,
} from '../../src/upsat-bus/data/script.js';
import { flatsat, temporaryFolder } from '../support/cli.js';

const EXAMPLE = 'examples/science/daily.txt';
const daily = readFileSync(EXAMPLE, 'utf8');
const build = (text) => encodeScript(parseScriptText(text));
const HEAD = 'start 2027-01-01\nat 01:00 run S1\n';

/** Changes bytes, and then finds by trial the check bytes that Fletcher-16 wants. */
function tampered(change) {
  const file = build(daily);
  change(file);
  let [low, high] = [0, 0];
  for (const byte of file.subarray(0, -2)) high += low += byte;
  for (let first = 0; ; first++) {
    if ((high + low + first) % 255 !== 0) continue;
    file.set([first, 255 - ((low + first) % 255)], file.length - 2);
    return file;
  }
}

describe('UP-21: a script’s text', () => {
  it('comes back from its bytes, whatever its parameters hold', () => {
    const names = Object.keys(SCRIPT_COMMANDS).filter((name) => name !== 'end');
    const line = fc
      .tuple(
        fc.constantFrom(...names),
        fc.array(fc.constantFrom('55', 'fe', '01', '00'), { maxLength: 6 }),
        fc.integer({ min: 0, max: 3599 }),
        fc.option(fc.nat(255)),
      )
      .map(
        ([name, data, wait, counter]) =>
          `${name} wait=${wait}s ${counter === null ? '' : `counter=${counter}`} data=${data.join('')}`,
      );
    const sequences = fc.array(fc.array(line, { maxLength: 8 }), { minLength: 1, maxLength: 5 });
    fc.assert(
      fc.property(sequences, (all) => {
        const body = all.map((lines, index) => `S${index + 1}:\n${lines.join('\n')}`).join('\n');
        const file = build(`${HEAD}at 23:59:59 run S1\nat 23:59:59 end\n${body}`);
        const script = decodeScript(file);
        expect(script.sequences.map(({ length }) => length - 1)).toEqual(
          all.map(({ length }) => length),
        );
        expect(build(formatScriptText(script).join('\n'))).toEqual(file);
      }),
      { numRuns: 60 },
    );
  });

  it('is the same in any letter case and spacing', () => {
    const loose = daily.replaceAll('\n', '  \r\n').replaceAll('=', ' = ').replaceAll('-o', '_o');
    expect(build(loose.toUpperCase())).toEqual(build(daily));
  });

  it.each([
    [`${HEAD}S1:\n sciense`, 'line 4: unknown word "sciense"; did you mean "science"?'],
    [`${HEAD}S1:\n science wait=10`, 'line 4: science: wait: "10" is not a duration'],
    [`${HEAD}S1:\n science wait=1h`, 'line 4: science: wait: the longest is 59 min 59 s'],
    [`${HEAD}S1:\n science wait=1.5s`, 'line 4: science: wait: must be a multiple of 1 s'],
    [`${HEAD}S1:\n dump data=123`, 'line 4: dump: data: "123" is not a whole number of hex bytes'],
    [
      `${HEAD}S1:\n dump data=${'00'.repeat(255)}`,
      'line 4: dump: data: 255 bytes are more than 254',
    ],
    [`${HEAD}S1:\n end\n dump`, 'line 5: dump: it is in no sequence'],
    [`${HEAD}S2:`, 'line 3: sequences stand in order, so this must be S1'],
    [`${HEAD}S1: dump`, 'line 3: a sequence begins with "S1:", on a line of its own'],
    [`${HEAD}at 02:00 run S2\nS1:`, 'line 3: there is no sequence S2'],
    [`${HEAD}at 00:30 run S1`, 'line 3: at: times must rise, and line 2 has 01:00:00'],
    [`${HEAD}at 24:00 run S1`, 'line 3: at: "24:00" is not a time of day'],
    [`${HEAD}start 2027-01-02`, 'line 3: start: it is given twice'],
    ['start 1999-01-01', 'line 1: start: is outside 2000 to 2136'],
    ['', 'it has no start'],
    [`${HEAD}S1:\n${'dump\n'.repeat(405)}`, 'the script takes 2052 bytes, and 2047 fit'],
  ])('is refused with line and cause (%#)', (text, message) => {
    expect(() => build(text)).toThrow(message);
  });
});

describe('UP-21: a script’s bytes', () => {
  it('fail their check after any one bit has flipped', () => {
    const file = build(daily);
    for (let bit = 0; bit < 8 * file.length; bit++) {
      const flipped = file.map((byte, at) => (at === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte));
      expect(decodeScript(flipped)).toBeInstanceOf(ScriptError);
    }
  });

  it.each([
    [10, 0x21, 'it is for unit 1, not for the m-NLP'],
    [13, 60, 'the time at byte 12: minute: 60 is outside 0 to 59'],
    [15, 0x46, 'the time at byte 12: index 70 names no sequence'],
    [26, 0x77, 'the command at byte 24: command: 119 stands for nothing'],
    [68, 0x09, 'S2 has no end'],
  ])('are refused with a sound checksum, if byte %i is %i', (at, value, message) => {
    expect(decodeScript(tampered((file) => (file[at] = value))).message).toBe(message);
  });
});

it('UP-21: the command line builds a script, shows it, and names what is wrong', () => {
  const [binary, wrong] = ['daily.bin', 'wrong.txt'].map((name) => join(temporaryFolder(), name));
  const built = flatsat(['science-script', 'build', EXAMPLE, '--out', binary, '--json']).json();
  expect(built).toMatchObject({ serial: 1001, sizeBytes: 73, hex: toHex(readFileSync(binary)) });
  expect(toHex(build(flatsat(['science-script', 'show', binary]).stdout))).toBe(built.hex);
  writeFileSync(wrong, `\ufeff${daily.replace('wait=5s', 'wiat=5s')}`, 'utf16le');
  const { status, stderr } = flatsat(['science-script', 'build', wrong]);
  expect(status).toBe(2);
  expect(stderr).toContain('wrong.txt: line 10: health-check: unknown argument "wiat"');
});
