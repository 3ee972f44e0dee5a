import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { InputError } from '../../src/core/errors.js';
import { Random } from '../../src/core/random.js';
import { readProgram } from '../../src/sim/cortex-m/image.js';
import { flatsat, temporaryFolder } from '../support/cli.js';
import { binaryOf, powerUp, SPIN } from './programs.js';

/** Writes "A" by semihosting, and exits with success. */
const SAYS_A = binaryOf([
  ...[0x2003, 0xa104, 0xbeab], // movs r0, 3; adr r1, text; bkpt 0xab
  ...[0x2018, 0x2102, 0x0409, 0x3126, 0xbeab], // movs r0, 0x18; r1 = 0x20026; bkpt 0xab
  ...[SPIN, 0, 0x41],
]);

function elfOf(bytes, { machine = 40, type = 2, address = 0x0800_0000 } = {}) {
  const head = Buffer.alloc(84);
  head.write('7f454c460101', 'hex');
  for (const [at, value] of [
    [16, type],
    [18, machine],
    [44, 1],
  ])
    head.writeUInt16LE(value, at);
  for (const [at, value] of [
    [28, 52],
    [52, 1],
    [56, 84],
    [64, address],
    [68, bytes.length],
  ])
    head.writeUInt32LE(value, at);
  return Buffer.concat([head, bytes]);
}

function hexOf(bytes) {
  const record = (...fields) =>
    `:${Buffer.from([...fields, -fields.reduce((sum, each) => sum + each)])
      .toString('hex')
      .toUpperCase()}`;
  const lines = [record(2, 0, 0, 4, 8, 0)];
  for (let at = 0; at < bytes.length; at += 16) {
    const piece = bytes.subarray(at, at + 16);
    lines.push(record(piece.length, at >> 8, at & 255, 0, ...piece));
  }
  return [...lines, record(0, 0, 0, 1)];
}

test.each([
  ['a bare binary', SAYS_A],
  ['ELF', elfOf(SAYS_A)],
  ['Intel HEX', hexOf(SAYS_A).join('\n')],
  ['Intel HEX as Windows saves it', `\ufeff${hexOf(SAYS_A).join('\r\n').toLowerCase()}\r\n\r\n`],
])('boot runs %s', (_, contents) => {
  const path = join(temporaryFolder(), 'firmware');
  writeFileSync(path, contents);
  expect(flatsat(['boot', path, '--chip', 'stm32f405'])).toMatchObject({ status: 0, stdout: 'A' });
});

test.each([
  ['for another architecture', elfOf(SAYS_A, { machine: 243 }), 'it is built for RISC-V'],
  ['that is not linked', elfOf(SAYS_A, { type: 1 }), 'it is an object file'],
  ['that is cut', elfOf(SAYS_A).subarray(0, 300), 'it is cut short'],
  ['of HEX that is cut', hexOf(SAYS_A).slice(0, -1).join('\n'), 'no end-of-file record'],
  [
    'of HEX with a flipped digit',
    hexOf(SAYS_A).join('\n').replace(':10001000', ':10001100'),
    'line 3: its checksum is wrong',
  ],
  [
    'for a larger flash',
    Buffer.concat([SAYS_A, Buffer.alloc(2 ** 20)]),
    'does not fit stm32f405: it has data at 0x00100000',
  ],
  ['for a larger RAM', binaryOf([SPIN], { stack: 0x2003_0000 }), 'its stack begins at 0x20030000'],
  [
    'for a boot loader to start',
    elfOf(SAYS_A, { address: 0x0800_8000 }),
    'it would start at 0xffffffff',
  ],
  ['that is empty', '', 'vector table'],
  ['of text', 'int main(void) { return 0; }\n', 'vector table'],
])('a file %s is refused', (_, contents, cause) => {
  expect(() => powerUp(Buffer.from(contents))).toThrow(cause);
});

test('a damaged ELF file is read or refused, and nothing else', () => {
  const random = new Random(1, 'damage');
  let refused = 0;
  for (let round = 0; round < 2000; round++) {
    const file = elfOf(SAYS_A);
    for (let count = 0; count < 3; count++) file[4 + random.below(80)] = random.below(256);
    try {
      readProgram(file);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(200);
});

test('boot ends with status 1, and says where, when the core locks up', () => {
  const path = join(temporaryFolder(), 'firmware.bin');
  writeFileSync(path, binaryOf([0xde00]));
  const { status, stderr } = flatsat(['boot', path, '--chip', 'stm32f405']);
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/locks up at 0x00000200.*UNDEFINSTR/),
  ]);
});

test('boot --json holds what the program printed, and how it ended', () => {
  const path = join(temporaryFolder(), 'firmware.bin');
  writeFileSync(path, SAYS_A);
  const ended = flatsat(['boot', path, '--chip', 'stm32f405', '--json']).json();
  expect(ended).toMatchObject({ output: 'A', exitStatus: 0, failure: null });
});
