// FPv4-SP. The registers stay in memory, as the bits `s`, and arithmetic is the FPU's own.
import { PC } from '../state.js';
import { setFlagsFrom } from './control.js';
import type { Emitter } from './emitter.js';
import type { Fields, Row } from './encoding.js';
import { transferWords } from './transfers.js';

const SIGN = '-2147483648';
const SLOW_CYCLES = 14;

/** A single register's number has its lowest bit apart, which the patterns name a, b and c. */
const singles = ({ d, a, n, b, m, c }: Fields): { d: number; n: number; m: number } => ({
  d: 2 * d + a,
  n: 2 * n + b,
  m: 2 * m + c,
});

type Meaning = (operands: { d: string; n: string; m: string }, fields: Fields) => string;

/** A row that gives `d` new bits. */
function computing(pattern: string, meaning: Meaning, cycles = 1): Row {
  return [
    pattern,
    (e, fields) => {
      const { d, n, m } = singles(fields);
      e.cycles = cycles;
      e.add(`s[${d}] = ${meaning({ d: `s[${d}]`, n: `s[${n}]`, m: `s[${m}]` }, fields)}`);
    },
  ];
}

const negatedIf = (isNegated: number, bits: string): string =>
  isNegated ? `(${bits} ^ ${SIGN})` : bits;

/** With `x`, the registers are doubles: pairs of singles, of which there are 16. */
function firstOf(e: Emitter, { d, a, x }: Fields, words: number): number {
  const first = x ? 2 * (16 * a + d) : 2 * d + a;
  if (words === 0 || first + words > 32) e.refuse();
  return first;
}

const placesFrom = (first: number, words: number): string[] =>
  Array.from({ length: words }, (_, index) => `s[${first + index}]`);

function transferOne(e: Emitter, fields: Fields): void {
  const { u, l, n, x, i } = fields;
  const offset = u ? 4 * i : -4 * i;
  e.add(`a = ${n === PC ? e.literal(offset) : `r${n} + ${offset} | 0`}`);
  transferWords(e, placesFrom(firstOf(e, fields, 1 + x), 1 + x), l === 1);
}

function transferSeveral(e: Emitter, fields: Fields): void {
  const { p, u, w, l, n, x, i } = fields;
  const words = x ? i & ~1 : i;
  if (p === u) e.refuse();
  e.add(`b = ${e.reg(n)} + ${u ? 4 * i : -4 * i} | 0; a = ${u ? e.reg(n) : 'b'}`);
  transferWords(e, placesFrom(firstOf(e, fields, words), words), l === 1);
  if (w) e.set(n, 'b');
}

function move(e: Emitter, toCore: number, register: number, single: number): void {
  if (single > 31) e.refuse();
  else if (toCore) e.set(register, `s[${single}]`);
  else e.add(`s[${single}] = ${e.reg(register)}`);
}

const ROWS: readonly Row[] = [
  // VMLA and VMLS; VNMLS and VNMLA; VMUL and VNMUL; VADD and VSUB; VDIV
  computing(
    '11101110 0a00 nnnn dddd 1010 boc0 mmmm',
    ({ d, n, m }, { o }) => `fpu.add(${d}, ${negatedIf(o, `fpu.multiply(${n}, ${m})`)})`,
    3,
  ),
  computing(
    '11101110 0a01 nnnn dddd 1010 boc0 mmmm',
    ({ d, n, m }, { o }) =>
      `fpu.add(${negatedIf(1, d)}, ${negatedIf(o, `fpu.multiply(${n}, ${m})`)})`,
    3,
  ),
  computing('11101110 0a10 nnnn dddd 1010 boc0 mmmm', ({ n, m }, { o }) =>
    negatedIf(o, `fpu.multiply(${n}, ${m})`),
  ),
  computing(
    '11101110 0a11 nnnn dddd 1010 boc0 mmmm',
    ({ n, m }, { o }) => `fpu.${o ? 'subtract' : 'add'}(${n}, ${m})`,
  ),
  computing(
    '11101110 1a00 nnnn dddd 1010 b0c0 mmmm',
    ({ n, m }) => `fpu.divide(${n}, ${m})`,
    SLOW_CYCLES,
  ),
  // VFNMS and VFNMA; VFMA and VFMS
  computing(
    '11101110 1a01 nnnn dddd 1010 boc0 mmmm',
    ({ d, n, m }, { o }) => `fpu.fuse(${negatedIf(1, d)}, ${negatedIf(o, n)}, ${m})`,
    3,
  ),
  computing(
    '11101110 1a10 nnnn dddd 1010 boc0 mmmm',
    ({ d, n, m }, { o }) => `fpu.fuse(${d}, ${negatedIf(o, n)}, ${m})`,
    3,
  ),
  // VMOV of a constant
  computing('11101110 1a11 sbii dddd 1010 0000 iiii', (_, { s, b, i }) =>
    String((s << 31) | ((b ? 0x1f : 0x20) << 25) | (i << 19)),
  ),
  // VMOV and VABS; VNEG; VSQRT
  computing('11101110 1a11 0000 dddd 1010 o1c0 mmmm', ({ m }, { o }) =>
    o ? `${m} & 2147483647` : m,
  ),
  computing('11101110 1a11 0001 dddd 1010 01c0 mmmm', ({ m }) => negatedIf(1, m)),
  computing(
    '11101110 1a11 0001 dddd 1010 11c0 mmmm',
    ({ m }) => `fpu.squareRoot(${m})`,
    SLOW_CYCLES,
  ),
  // VCVTB and VCVTT
  computing(
    '11101110 1a11 0010 dddd 1010 t1c0 mmmm',
    ({ m }, { t }) => `fpu.fromHalf(${m} >>> ${16 * t} & 65535)`,
  ),
  computing(
    '11101110 1a11 0011 dddd 1010 t1c0 mmmm',
    ({ d, m }, { t }) => `${d} & ${t ? 65_535 : -65_536} | fpu.toHalf(${m}) << ${16 * t}`,
  ),
  // VCVT from an integer, and to one
  computing(
    '11101110 1a11 1000 dddd 1010 s1c0 mmmm',
    ({ m }, { s }) => `fpu.fromInteger(${m}${s ? '' : ' >>> 0'})`,
  ),
  computing(
    '11101110 1a11 110s dddd 1010 r1c0 mmmm',
    ({ m }, { s, r }) => `fpu.toFixed(${m}, 1, 32, ${String(s === 1)}, ${String(r === 1)})`,
  ),
  // VCVT from and to fixed point
  computing('11101110 1a11 1o1u dddd 1010 x1j0 iiii', ({ d }, { o, u, x, j, i }) => {
    const bits = x ? 32 : 16;
    const scale = 2 ** (bits - (2 * i + j));
    if (o) return `fpu.toFixed(${d}, ${scale}, ${bits}, ${String(u === 0)}, true)`;
    return `fpu.fromFixed((${d} << ${32 - bits} ${u ? '>>>' : '>>'} ${32 - bits}) / ${scale})`;
  }),
  // VCMP and VCMPE
  [
    '11101110 1a11 010o dddd 1010 x1c0 mmmm',
    (e, fields) => {
      const { d, m } = singles(fields);
      e.add(`fpu.compare(s[${d}], ${fields.o ? 0 : `s[${m}]`}, ${String(fields.x === 1)})`);
    },
  ],
  ['11101110 1110 0001 tttt 1010 0001 0000', (e, { t }) => e.add(`fpu.status = ${e.reg(t)}`)],
  [
    '11101110 1111 0001 tttt 1010 0001 0000',
    (e, { t }) =>
      t === PC ? e.add(`a = fpu.status; ${setFlagsFrom('a')}`) : e.set(t, 'fpu.status'),
  ],
  // VMOV between a core register and a single, or half of a double
  ['11101110 000l nnnn tttt 1010 n001 0000', (e, { l, n, t }) => move(e, l, t, n)],
  ['11101110 00hl nnnn tttt 1011 0001 0000', (e, { h, l, n, t }) => move(e, l, t, 2 * n + h)],
  // VMOV between two core registers and two singles
  [
    '11101100 010l uuuu tttt 101x 00a1 dddd',
    (e, fields) => {
      const first = firstOf(e, fields, 2);
      move(e, fields.l, fields.t, first);
      move(e, fields.l, fields.u, first + 1);
    },
  ],
  ['11101101 ua0l nnnn dddd 101x iiiiiiii', transferOne],
  ['1110110p uawl nnnn dddd 101x iiiiiiii', transferSeveral],
];

export const FLOAT: readonly Row[] = [
  ...ROWS.map(([pattern, meaning]): Row => [
    pattern,
    (e, fields) => {
      e.usesFpu = true;
      meaning(e, fields);
    },
  ]),
  // Double precision, and the other coprocessors.
  ['1110 11-- ---- ---- ---- 101- ---- ----', (e) => e.refuse()],
  [
    '111- 11oo ---- ---- ---- ---- ---- ----',
    (e, { o }) => e.refuse(o === 3 ? 'UNDEFINSTR' : 'NOCP'),
  ],
];
