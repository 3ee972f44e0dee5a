import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { Random } from '../../../src/core/random.js';
import { ENCODINGS } from '../../../src/sim/cortex-m/isa/decode.js';
import { flatsat, temporaryFolder } from '../../support/cli.js';
import { onABench } from './bench.js';
import { expand, TEMPLATES } from './instructions.js';
import { build, inQemu, programPath } from './tools.js';

function inFlatsat(file, options?) {
  const { chip, run, printed } = onABench(file, { chip: 'cortex-m4f', ...options });
  run('100s');
  return { chip, output: printed() };
}

const built = (name, ...flags) =>
  build(programPath(name), join(temporaryFolder(), 'program.elf'), ...flags);

describe.each(['-O0', '-O2', '-Os'])('at %s', (level) => {
  test.each([
    ['library.c', /^5 .* 7 /m],
    ['exceptions.c', /^ticks$/m],
    ['scheduler.c', /^21 /],
  ])('%s prints what it prints in QEMU', (name, ending) => {
    const file = built(name, level);
    const { chip, output } = inFlatsat(file);
    expect(String(output)).toBe(String(inQemu(file)));
    expect([chip.exitStatus, String(output)]).toEqual([0, expect.stringMatching(ending)]);
  });
});

test('leaving out the turns of an idle task changes neither a cycle nor a byte', () => {
  const file = built('scheduler.c', '-O2');
  const [whole, skipping] = [false, true].map(
    (skipsWaiting) => inFlatsat(file, { skipsWaiting }).chip.core,
  );
  expect([skipping.cycles, skipping.r]).toEqual([whole.cycles, whole.r]);
  expect(Buffer.compare(skipping.bus.u8, whole.bus.u8)).toBe(0);
  expect([whole.idleCycles, skipping.idleCycles / skipping.cycles > 0.95]).toEqual([0, true]);
});

test('boot takes ELF, Intel HEX and a bare binary alike', () => {
  const file = built('library.c', '-O2');
  const copies = ['ihex', 'binary'].map((format) => {
    execFileSync('arm-none-eabi-objcopy', ['-O', format, file, `${file}.${format}`]);
    return `${file}.${format}`;
  });
  const stdout = String(inQemu(file));
  for (const each of [file, ...copies])
    expect(flatsat(['boot', each, '--chip', 'cortex-m4f'])).toMatchObject({
      status: 0,
      stdout,
      stderr: expect.stringMatching(/^main stack .*\n$/),
    });
});

describe('random instructions', () => {
  const [CASES_OF_EACH, TRIES] = [12, 56];
  /** r0 to r12, LR, APSR, FPSCR, the 32 singles, and the scratch memory. */
  const NAMES = [
    ...['apsr', 'fpscr', ...Array.from({ length: 13 }, (_, index) => `r${index}`), 'lr'],
    ...Array.from({ length: 64 }, (_, index) => (index < 32 ? `s${index}` : `word ${index - 32}`)),
  ];
  const EDGES = [
    0, 1, -1, 0x7fff_ffff, 0x8000_0000, 0x8000, 0x7fff, 0x8000_8000, 0x7f80_7f80, 32, 0xff,
  ];
  const FLOATS = [
    0x7f80_0000, 0x7fc0_0000, 0x7fc1_2345, 0x7f81_0001, 0x80_0000, 0x7f_ffff, 0x7f7f_ffff,
    0x3f80_0000, 0x3f00_0000, 0x4020_0000, 0x4f00_0000, 0x477f_f000, 0x3380_0000, 0x7c00_7e01,
    0x0001_7d00,
  ];

  function drawState(random) {
    const word = () => (random.below(65_536) << 16) | random.below(65_536);
    const integer = () =>
      random.chance(0.4) ? random.pick(EDGES) : word() >> random.pick([0, 0, 12, 24]);
    const ordinary = () =>
      (word() & (random.chance(0.3) ? 0x8070_0000 : 0x807f_ffff)) |
      ((112 + random.below(32)) << 23);
    const float = () =>
      random.pick([
        ordinary,
        ordinary,
        ordinary,
        word,
        integer,
        () => random.pick(FLOATS) | (word() & (1 << 31)),
      ])();
    // Half of them are as flight code has it: to nearest, and inexact before.
    const fpscr = random.chance(0.5) ? 0x10 : word() & 0xf7c0_0000;
    const state = [
      word() & 0xf80f_0000,
      fpscr,
      ...Array.from({ length: 14 }, integer),
      ...Array.from({ length: 64 }, float),
    ];
    state[2 + 6] = random.below(16);
    return state;
  }

  /** Each case runs on `TRIES` states, so it is first stepped through, and then translated. */
  function programFor(cases, random) {
    const states = Array.from({ length: 16 * TRIES }, () => `.word ${drawState(random)}`);
    const bodies = cases.map(
      (text, index) => `
      ldr r0, =states + ${4 * NAMES.length * TRIES * (index % 16)}; bl begin; b 8f; .ltorg
      8: bl prepare; pop {r0-r12, lr}
      ${text}
      movw r6, #:lower16:frame_end; movt r6, #:upper16:frame_end; mov sp, r6; push {r0-r12, lr}; bl collect; bne 8b; bl finish`,
    );
    return `.syntax unified; .fpu vfpv4-d16; .thumb; .text; .global main; .thumb_func
      begin: ldr r1, =cursors; ldr r2, =results; stm r1, {r0, r2}; bx lr
      prepare: ldr r1, =cursors; ldr r0, [r1]; add r2, r0, #${4 * NAMES.length}; str r2, [r1]; ldr r1, =frame
        1: ldr r3, [r0], #4; str r3, [r1], #4; cmp r0, r2; bne 1b
        ldr r0, =frame; ldm r0!, {r1, r2}; mov sp, r0; ldr r3, =scratch + 64; str r3, [r0, #28]
        add r0, #56; vldm r0, {s0-s31}; vmsr fpscr, r2; msr apsr_nzcvqg, r1; bx lr
      collect: mrs r0, apsr; vmrs r1, fpscr; push {r0, r1}; ldr r0, =frame_end; vstm r0, {s0-s31}
        ldr r4, =cursors; ldr r1, [r4, #4]; ldr r0, =frame; ldr r2, =scratch + 128
        1: ldr r3, [r0], #4; str r3, [r1], #4; cmp r0, r2; bne 1b
        str r1, [r4, #4]; ldr r0, =stack_top - 64; mov sp, r0; ldr r0, =results_end; cmp r0, r1; bx lr
      finish: ldr r1, =results; ldr r2, =${4 * NAMES.length * TRIES}; b _write
      .ltorg; .thumb_func
      main: ${bodies.join('\n')}
        movs r0, #0; bl _exit
      .align 2; states: ${states.join('\n')}
      .bss; .align 3; cursors: .space 8; frame: .space 64; frame_end: .space 128; scratch: .space 128
      results: .space ${4 * NAMES.length * TRIES}; results_end:
    `;
  }

  test('leave the same registers, flags and memory as in QEMU, for every encoding', () => {
    const random = new Random(Number(process.env.SEED ?? 1), 'instructions');
    const cases = TEMPLATES.flatMap((template) =>
      Array.from({ length: CASES_OF_EACH }, () => expand(random, template)),
    );
    const source = join(temporaryFolder(), 'cases.s');
    writeFileSync(source, programFor(cases, random));
    const file = build(source, `${source}.elf`, '-O2');
    const rows = [...ENCODINGS[2], ...ENCODINGS[4]];
    const spies = rows.map((row) => vi.spyOn(row, 'fieldsOf'));
    const [theirs, { chip, output: ours }] = [inQemu(file), inFlatsat(file)];
    const unmet = rows
      .filter((_, index) => spies[index].mock.calls.length === 0)
      .map(({ bits }) => bits);
    vi.restoreAllMocks();

    const differences = new Map();
    for (let at = 0; at < ours.length; at += 4) {
      const [one, other] = [ours.readUInt32LE(at), theirs.readUInt32LE(at)];
      const text = cases[Math.floor(at / 4 / NAMES.length / TRIES)];
      if (one !== other && !differences.has(text))
        differences.set(
          text,
          `${NAMES[(at / 4) % NAMES.length]} is ${one.toString(16)}, not ${other.toString(16)}, with FPSCR ${theirs.readUInt32LE(at - (at % (4 * NAMES.length)) + 4).toString(16)}`,
        );
    }
    expect([...differences].slice(0, 30)).toEqual([]);
    expect([chip.exitStatus, ours.length, theirs.length]).toEqual([
      0,
      theirs.length,
      4 * NAMES.length * TRIES * cases.length,
    ]);
    // UDF, SVC, and what another coprocessor would do, fault. exceptions.c has those.
    expect(unmet.filter((bits) => !/^1101111[01]|^111-11|^111011--/.test(bits))).toEqual([]);
  });
});
