// Data processing: logic, addition, shifts, moves and bit fields.
import { PC, SP } from '../state.js';
import { type Emitter, Q } from './emitter.js';
import type { Row } from './encoding.js';

/** The second operand, and the carry that its shifter gives, if it gives one. */
interface Operand {
  readonly value: string;
  readonly carry?: string;
}

/** By their codes in the 32-bit encodings. MOV and MVN are ORR and ORN of nothing. */
const [AND, BIC, ORR, ORN, EOR, ADD, ADC, SBC, SUB, RSB] = [0, 1, 2, 3, 4, 8, 10, 11, 13, 14];
const LOGIC = ['a & b', 'a & ~b', 'a | b', 'a | ~b', 'a ^ b'];
const CARRY_OF_SUM = 'c = (a & b | (a | b) & ~x) >>> 31; v = (a ^ x) & (b ^ x)';
const SUBTRACTION = ['a - b | 0', 'c = a >>> 0 >= b >>> 0 ? 1 : 0; v = (a ^ b) & (a ^ x)'] as const;
const SUMS = new Map<number, readonly [value: string, flags: string]>([
  [ADD, ['a + b | 0', 'c = x >>> 0 < a >>> 0 ? 1 : 0; v = (a ^ x) & (b ^ x)']],
  [ADC, ['a + b + c | 0', CARRY_OF_SUM]],
  [SBC, ['a + (b = ~b) + c | 0', CARRY_OF_SUM]],
  [SUB, SUBTRACTION],
  [RSB, SUBTRACTION],
]);
const [LSL, LSR, ASR, ROR] = [0, 1, 2, 3];

/** With no `d`, it only sets the flags. */
function operate(
  e: Emitter,
  op: number,
  d: number | undefined,
  first: string,
  second: Operand,
  setsFlags: boolean,
): void {
  const [value = LOGIC[op], flags] = SUMS.get(op) ?? [];
  if (value === undefined) {
    e.refuse();
    return;
  }
  e.add(op === RSB ? `b = ${first}; a = ${second.value}` : `a = ${first}; b = ${second.value}`);
  e.add(`x = ${value}`);
  if (setsFlags) e.add(`${flags ?? `c = ${second.carry ?? 'c'}`}; n = z = x`);
  if (d !== undefined) e.set(d, 'x');
}

export const rotated = (value: string, by: number): string =>
  by === 0 ? value : `(${value} >>> ${by} | ${value} << ${32 - by})`;

/** As an instruction encodes it: 0 stands for 32 in a shift to the right, and for RRX in a rotation. */
export function shifted(value: string, type: number, by: number): Operand {
  const bit = (index: number): string => `${value} >>> ${index} & 1`;
  if (type === LSL)
    return by === 0 ? { value } : { value: `(${value} << ${by})`, carry: bit(32 - by) };
  if (type === ROR && by === 0) return { value: `(c << 31 | ${value} >>> 1)`, carry: bit(0) };
  const carry = bit((by || 32) - 1);
  if (type === LSR) return { value: by === 0 ? '0' : `(${value} >>> ${by})`, carry };
  return { value: type === ASR ? `(${value} >> ${by || 31})` : rotated(value, by), carry };
}

function shiftByRegister(
  e: Emitter,
  type: number,
  d: number,
  n: number,
  m: number,
  setsFlags: boolean,
): void {
  const [value, carry] = [
    ['y < 32 ? t << y : 0', 'y <= 32 ? t >>> 32 - y & 1 : 0'],
    ['y < 32 ? t >>> y | 0 : 0', 'y <= 32 ? t >>> y - 1 & 1 : 0'],
    ['t >> (y < 32 ? y : 31)', 't >> (y < 32 ? y - 1 : 31) & 1'],
    ['t >>> y | t << 32 - y', 'x >>> 31'],
  ][type] as [string, string];
  e.add(`t = ${e.reg(n)}; y = ${e.reg(m)} & 255`);
  operate(e, ORR, d, '0', { value, carry: `y === 0 ? c : ${carry}` }, setsFlags);
}

/** Twelve bits that stand for a byte in some pattern, or rotated. */
function expanded(code: number): Operand {
  if (code < 0x400) {
    const pattern = [1, 0x1_0001, 0x100_0100, 0x101_0101][code >> 8] ?? 0;
    return { value: `(${Math.imul(code & 255, pattern)})` };
  }
  const value = ((code & 127) | 128) << (32 - (code >> 7));
  return { value: `(${value})`, carry: String(value >>> 31) };
}

function operateWide(
  e: Emitter,
  op: number,
  s: number,
  d: number,
  n: number,
  second: Operand,
): void {
  const isTest = d === PC && s === 1 && [AND, EOR, ADD, SUB].includes(op);
  const isMove = n === PC && (op === ORR || op === ORN);
  operate(e, op, isTest ? undefined : d, isMove ? '0' : e.reg(n), second, s === 1);
}

const plain = (value: string | number): Operand => ({ value: String(value) });

/** The sixteen operations between two low registers. */
function operateLow(e: Emitter, code: number, d: number, m: number): void {
  const [first, second, setsFlags] = [e.reg(d), plain(e.reg(m)), !e.isInIt];
  const shift = { 2: LSL, 3: LSR, 4: ASR, 7: ROR }[code];
  const test = { 8: AND, 10: SUB, 11: ADD }[code];
  const op = { 0: AND, 1: EOR, 5: ADC, 6: SBC, 12: ORR, 14: BIC }[code];
  if (shift !== undefined) shiftByRegister(e, shift, d, d, m, setsFlags);
  else if (test !== undefined) operate(e, test, undefined, first, second, true);
  else if (op !== undefined) operate(e, op, d, first, second, setsFlags);
  else if (code === 9) operate(e, SUB, d, '0', second, setsFlags);
  else if (code === 13)
    operate(e, ORR, d, '0', plain(`Math.imul(${first}, ${second.value})`), setsFlags);
  else operate(e, ORN, d, '0', second, setsFlags);
}

/** Here alone may data processing write the PC, and it ignores the Thumb bit. */
function moveHigh(e: Emitter, d: number, value: string): void {
  if (d === PC) e.exchange(`(${value} | 1)`);
  else e.set(d, value);
}

export const rangeOf = (bits: number, isSigned: boolean): [least: number, most: number] =>
  isSigned ? [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1] : [0, 2 ** bits - 1];

/** An expression, which spoils `t`. `value` may be wider than 32 bits. */
export function saturated(
  value: string,
  [least, most]: readonly [number, number],
  setsQ = true,
): string {
  const at = (limit: number): string => (setsQ ? `(${Q} = 1, ${limit})` : String(limit));
  return `((t = ${value}) > ${most} ? ${at(most)} : t < ${least} ? ${at(least)} : t | 0)`;
}

const REVERSALS = [
  'a << 24 | (a & 0xff00) << 8 | a >>> 8 & 0xff00 | a >>> 24',
  '(a & 0xff00ff) << 8 | a >>> 8 & 0xff00ff',
  undefined,
  'a << 24 >> 16 | a >>> 8 & 255',
];

/** REV, REV16, RBIT or REVSH. */
function reverse(e: Emitter, kind: number, d: number, m: number): void {
  e.add(`a = ${e.reg(m)}`);
  if (kind === 2) {
    for (const [mask, by] of [
      [0x5555_5555, 1],
      [0x3333_3333, 2],
      [0x0f0f_0f0f, 4],
    ] as const)
      e.add(`a = (a & ${mask}) << ${by} | a >>> ${by} & ${mask}`);
  }
  e.set(d, REVERSALS[kind] ?? REVERSALS[0] ?? '');
}

const extended = (value: string, bits: number, isSigned: boolean): string =>
  isSigned ? `(${value} << ${32 - bits} >> ${32 - bits})` : `(${value} & ${2 ** bits - 1})`;

export const NARROW_ARITHMETIC: readonly Row[] = [
  [
    '000110 s mmm nnn ddd',
    (e, { s, m, n, d }) => operate(e, s ? SUB : ADD, d, e.reg(n), plain(e.reg(m)), !e.isInIt),
  ],
  [
    '000111 s iii nnn ddd',
    (e, { s, i, n, d }) => operate(e, s ? SUB : ADD, d, e.reg(n), plain(i), !e.isInIt),
  ],
  [
    '000 tt iiiii mmm ddd',
    (e, { t, i, m, d }) => operate(e, ORR, d, '0', shifted(e.reg(m), t, i), !e.isInIt),
  ],
  ['00100 ddd iiiiiiii', (e, { d, i }) => operate(e, ORR, d, '0', plain(i), !e.isInIt)],
  ['00101 nnn iiiiiiii', (e, { n, i }) => operate(e, SUB, undefined, e.reg(n), plain(i), true)],
  [
    '0011 s ddd iiiiiiii',
    (e, { s, d, i }) => operate(e, s ? SUB : ADD, d, e.reg(d), plain(i), !e.isInIt),
  ],
  ['010000 oooo mmm ddd', (e, { o, m, d }) => operateLow(e, o, d, m)],
  ['01000100 d mmmm ddd', (e, { d, m }) => moveHigh(e, d, `(${e.reg(d)} + ${e.reg(m)} | 0)`)],
  [
    '01000101 n mmmm nnn',
    (e, { n, m }) => operate(e, SUB, undefined, e.reg(n), plain(e.reg(m)), true),
  ],
  ['01000110 d mmmm ddd', (e, { d, m }) => moveHigh(e, d, e.reg(m))],
  ['10100 ddd iiiiiiii', (e, { d, i }) => e.set(d, e.literal(4 * i))],
  ['10101 ddd iiiiiiii', (e, { d, i }) => e.set(d, `r13 + ${4 * i} | 0`)],
  ['10110000 s iiiiiii', (e, { s, i }) => e.set(SP, `r13 ${s ? '-' : '+'} ${4 * i}`)],
  ['10110010 u b mmm ddd', (e, { u, b, m, d }) => e.set(d, extended(e.reg(m), b ? 8 : 16, !u))],
  ['10111010 oo mmm ddd', (e, { o, m, d }) => (o === 2 ? e.refuse() : reverse(e, o, d, m))],
];

export const WIDE_ARITHMETIC: readonly Row[] = [
  // PKHBT and PKHTB
  [
    '11101010 1100 nnnn 0 iii dddd ii t0 mmmm',
    (e, { n, i, d, t, m }) => {
      const [first, second] = [e.reg(n), shifted(e.reg(m), 2 * t, i).value];
      e.set(
        d,
        t ? `${first} & -65536 | ${second} & 65535` : `${second} & -65536 | ${first} & 65535`,
      );
    },
  ],
  [
    '1110101 oooo s nnnn 0 iii dddd ii tt mmmm',
    (e, { o, s, n, i, d, t, m }) => operateWide(e, o, s, d, n, shifted(e.reg(m), t, i)),
  ],
  [
    '11110 i 0 oooo s nnnn 0 iii dddd iiiiiiii',
    (e, { o, s, n, i, d }) => operateWide(e, o, s, d, n, expanded(i)),
  ],
  // ADDW, SUBW and ADR
  [
    '11110 i 10 s 0 t 0 nnnn 0 iii dddd iiiiiiii',
    (e, { i, s, t, n, d }) => {
      if (s !== t) e.refuse();
      e.set(d, n === PC ? e.literal(s ? -i : i) : `${e.reg(n)} + ${s ? -i : i} | 0`);
    },
  ],
  // MOVW and MOVT
  [
    '11110 i 10 t 100 hhhh 0 iii dddd iiiiiiii',
    (e, { i, t, h, d }) =>
      e.set(d, t ? `${e.reg(d)} & 65535 | ${((h << 12) | i) << 16}` : String((h << 12) | i)),
  ],
  // SSAT16 and USAT16
  [
    '11110011 u010 nnnn 0000 dddd 0000 wwww',
    (e, { u, n, d, w }) => {
      const range = rangeOf(u ? w : w + 1, !u);
      e.set(
        d,
        `${saturated(`${e.reg(n)} << 16 >> 16`, range)} & 65535 | ${saturated(`${e.reg(n)} >> 16`, range)} << 16`,
      );
    },
  ],
  // SSAT and USAT
  [
    '11110011 u0s0 nnnn 0 iii dddd ii 0 wwwww',
    (e, { u, s, n, i, d, w }) =>
      e.set(d, saturated(shifted(e.reg(n), 2 * s, i).value, rangeOf(u ? w : w + 1, !u))),
  ],
  // SBFX and UBFX
  [
    '11110011 u100 nnnn 0 iii dddd ii 0 wwwww',
    (e, { u, n, i, d, w }) => {
      if (i + w > 31) e.refuse();
      e.set(d, `${e.reg(n)} << ${31 - i - w} ${u ? '>>>' : '>>'} ${31 - w} | 0`);
    },
  ],
  // BFI and BFC
  [
    '11110011 0110 nnnn 0 iii dddd ii 0 hhhhh',
    (e, { n, i, d, h }) => {
      const mask = (2 ** (h + 1) - 2 ** i) | 0;
      if (h < i) e.refuse();
      e.set(d, `${e.reg(d)} & ${~mask} | ${n === PC ? 0 : e.reg(n)} << ${i} & ${mask}`);
    },
  ],
  [
    '11111010 0 tt s nnnn 1111 dddd 0000 mmmm',
    (e, { t, s, n, d, m }) => shiftByRegister(e, t, d, n, m, s === 1),
  ],
  // SXTAB16 and UXTAB16
  [
    '11111010 001u nnnn 1111 dddd 10 rr mmmm',
    (e, { u, n, d, r, m }) => {
      e.add(`a = ${n === PC ? 0 : e.reg(n)}; b = ${rotated(e.reg(m), 8 * r)}`);
      e.set(
        d,
        `a + ${extended('b', 8, !u)} & 65535 | (a >> 16) + ${extended('b >> 16', 8, !u)} << 16`,
      );
    },
  ],
  // SXTAH, UXTAH, SXTAB and UXTAB
  [
    '11111010 0b0u nnnn 1111 dddd 10 rr mmmm',
    (e, { b, u, n, d, r, m }) =>
      e.set(
        d,
        `${n === PC ? 0 : e.reg(n)} + ${extended(rotated(e.reg(m), 8 * r), b ? 8 : 16, !u)} | 0`,
      ),
  ],
  ['11111010 1001 ---- 1111 dddd 10 oo mmmm', (e, { d, o, m }) => reverse(e, o, d, m)],
  ['11111010 1011 ---- 1111 dddd 1000 mmmm', (e, { d, m }) => e.set(d, `Math.clz32(${e.reg(m)})`)],
];
