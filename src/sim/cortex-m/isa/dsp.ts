// Multiplication, division, and the DSP extension's saturating and parallel arithmetic.
import { PC } from '../state.js';
import { rangeOf, rotated, saturated } from './arithmetic.js';
import { type Emitter, GE, Q } from './emitter.js';
import type { Fields, Row } from './encoding.js';

const WORD = rangeOf(32, true);
/** It takes 2 to 12, by its operands. */
const DIVISION_CYCLES = 7;

const half = (value: string, isTop: number): string =>
  isTop ? `(${value} >> 16)` : `(${value} << 16 >> 16)`;
const unsigned = (value: string): string => `(${value} >>> 0)`;
const addend = (e: Emitter, index: number): string => (index === PC ? '0' : e.reg(index));

/**
 * Puts a 64-bit result into `y` and `x`. A double holds it to within 2¹², so that and its exact low
 * word give the high word.
 */
function long(e: Emitter, low: string, roughly: string): void {
  e.add(`x = ${low} | 0; y = Math.round((${roughly} - (x >>> 0)) / 4294967296) | 0`);
}

/** Adds a product to the register pair, if `accumulates`. */
function multiplyLong(
  e: Emitter,
  { l, h }: Fields,
  product: { low: string; roughly: string },
  accumulates: boolean,
): void {
  const { low, roughly } = product;
  if (accumulates)
    long(
      e,
      `${low} + ${e.reg(l)}`,
      `${roughly} + ${unsigned(e.reg(l))} + ${e.reg(h)} * 4294967296`,
    );
  else long(e, low, roughly);
  e.set(l, 'x');
  e.set(h, 'y');
}

function productOf(
  e: Emitter,
  { n, m }: Fields,
  isUnsigned: boolean,
): { low: string; roughly: string } {
  const [a, b] = [e.reg(n), e.reg(m)];
  return {
    low: `Math.imul(${a}, ${b})`,
    roughly: isUnsigned ? `${unsigned(a)} * ${unsigned(b)}` : `${a} * ${b}`,
  };
}

/** The sum or difference of the products of both halves, with those of `m` swapped if `x` says so. */
function dual(e: Emitter, { n, m, x }: Fields, sign: string): string {
  const [a, b] = [e.reg(n), rotated(e.reg(m), 16 * x)];
  return `(${half(a, 0)} * ${half(b, 0)} ${sign} ${half(a, 1)} * ${half(b, 1)})`;
}

/** It wraps, and sets Q if it does. */
function setOverflowing(e: Emitter, d: number, sum: string): void {
  e.add(`t = ${sum}; if (t !== (t | 0)) ${Q} = 1`);
  e.set(d, 't | 0');
}

/** For each lane from the lowest: its sign, and the lane of `m` that it takes. By the operation's code. */
const LANES: Readonly<Record<number, readonly (readonly [sign: string, other: number])[]>> = {
  0: [0, 1, 2, 3].map((lane) => ['+', lane]),
  1: [0, 1].map((lane) => ['+', lane]),
  2: [
    ['-', 1],
    ['+', 0],
  ],
  4: [0, 1, 2, 3].map((lane) => ['-', lane]),
  5: [0, 1].map((lane) => ['-', lane]),
  6: [
    ['+', 1],
    ['-', 0],
  ],
};
const [WRAPPING, SATURATING, HALVING] = [0, 1, 2];

function parallel(e: Emitter, { o, n, d, u, k: kind, m }: Fields): void {
  const lanes = LANES[o];
  if (!lanes || kind > HALVING) {
    e.refuse();
    return;
  }
  const bits = 32 / lanes.length;
  const laneOf = (value: string, lane: number): string =>
    `(${value} << ${32 - bits * (lane + 1)} ${u ? '>>>' : '>>'} ${32 - bits})`;
  e.add('x = y = 0');
  lanes.forEach(([sign, other], lane) => {
    e.add(`a = ${laneOf(e.reg(n), lane)} ${sign} ${laneOf(e.reg(m), other)}`);
    const value =
      kind === SATURATING
        ? saturated('a', rangeOf(bits, !u), false)
        : kind === HALVING
          ? 'a >> 1'
          : 'a';
    e.add(`x |= (${value} & ${2 ** bits - 1}) << ${bits * lane}`);
    const flags = (bits === 8 ? 1 : 3) << ((bits / 8) * lane);
    if (kind === WRAPPING) e.add(`if (a >= ${u && sign === '+' ? 2 ** bits : 0}) y |= ${flags}`);
  });
  if (kind === WRAPPING) e.add(`${GE} = y`);
  e.set(d, 'x');
}

export const DSP: readonly Row[] = [
  ['11111010 1ooo nnnn 1111 dddd 0ukk mmmm', parallel],
  // QADD, QDADD, QSUB and QDSUB
  [
    '11111010 1000 nnnn 1111 dddd 10sb mmmm',
    (e, { n, d, s, b, m }) => {
      e.add(`a = ${b ? saturated(`2 * ${e.reg(n)}`, WORD) : e.reg(n)}`);
      e.set(d, saturated(`${e.reg(m)} ${s ? '-' : '+'} a`, WORD));
    },
  ],
  // SEL
  [
    '11111010 1010 nnnn 1111 dddd 1000 mmmm',
    (e, { n, d, m }) => {
      e.add(`a = Math.imul(Math.imul(${GE}, 0x204081) & 0x1010101, 255)`);
      e.set(d, `${e.reg(n)} & a | ${e.reg(m)} & ~a`);
    },
  ],
  // MUL, MLA and MLS
  [
    '11111011 0000 nnnn aaaa dddd 000s mmmm',
    (e, { n, a, d, s, m }) =>
      e.set(d, `${addend(e, a)} ${s ? '-' : '+'} Math.imul(${e.reg(n)}, ${e.reg(m)}) | 0`),
  ],
  // SMULxy and SMLAxy
  [
    '11111011 0001 nnnn aaaa dddd 00xy mmmm',
    (e, { n, a, d, x, y, m }) =>
      setOverflowing(e, d, `${half(e.reg(n), x)} * ${half(e.reg(m), y)} + ${addend(e, a)}`),
  ],
  // SMUAD and SMLAD; SMUSD and SMLSD
  [
    '11111011 0010 nnnn aaaa dddd 000x mmmm',
    (e, f) => setOverflowing(e, f.d, `${dual(e, f, '+')} + ${addend(e, f.a)}`),
  ],
  [
    '11111011 0100 nnnn aaaa dddd 000x mmmm',
    (e, f) => setOverflowing(e, f.d, `${dual(e, f, '-')} + ${addend(e, f.a)}`),
  ],
  // SMULWy and SMLAWy
  [
    '11111011 0011 nnnn aaaa dddd 000y mmmm',
    (e, { n, a, d, y, m }) =>
      setOverflowing(
        e,
        d,
        `Math.floor(${e.reg(n)} * ${half(e.reg(m), y)} / 65536) + ${addend(e, a)}`,
      ),
  ],
  // USAD8 and USADA8
  [
    '11111011 0111 nnnn aaaa dddd 0000 mmmm',
    (e, { n, a, d, m }) => {
      const differences = [0, 8, 16, 24].map(
        (bit) => `Math.abs((${e.reg(n)} >> ${bit} & 255) - (${e.reg(m)} >> ${bit} & 255))`,
      );
      e.set(d, `${differences.join(' + ')} + ${addend(e, a)} | 0`);
    },
  ],
  // SMMUL, SMMLA and SMMLS
  [
    '11111011 01ss nnnn aaaa dddd 000r mmmm',
    (e, f) => {
      const { low, roughly } = productOf(e, f, false);
      const start = `${f.r * 2 ** 31} ${f.s === 1 ? '+' : '-'}`;
      if (f.s !== 1 && f.s !== 2) e.refuse();
      long(e, `${start} ${low}`, `${start} ${roughly}`);
      e.set(f.d, `${addend(e, f.a)} + y | 0`);
    },
  ],
  // SDIV and UDIV
  [
    '11111011 10u1 nnnn 1111 dddd 1111 mmmm',
    (e, { u, n, d, m }) => {
      const quotient = u
        ? `${unsigned(e.reg(n))} / ${unsigned(e.reg(m))}`
        : `${e.reg(n)} / ${e.reg(m)}`;
      e.cycles = DIVISION_CYCLES;
      e.set(d, `${e.reg(m)} === 0 ? ${e.callOut('cpu.divideByZero()')} : ${quotient} | 0`);
    },
  ],
  // SMULL, UMULL, SMLAL and UMLAL
  [
    '11111011 1au0 nnnn llll hhhh 0000 mmmm',
    (e, f) => multiplyLong(e, f, productOf(e, f, f.u === 1), f.a === 1),
  ],
  // SMLALxy
  [
    '11111011 1100 nnnn llll hhhh 10xy mmmm',
    (e, f) => {
      const product = `${half(e.reg(f.n), f.x)} * ${half(e.reg(f.m), f.y)}`;
      multiplyLong(e, f, { low: product, roughly: product }, true);
    },
  ],
  // SMLALD and SMLSLD
  [
    '11111011 110s nnnn llll hhhh 110x mmmm',
    (e, f) => {
      const sum = dual(e, f, f.s ? '-' : '+');
      multiplyLong(e, f, { low: sum, roughly: sum }, true);
    },
  ],
  // UMAAL
  [
    '11111011 1110 nnnn llll hhhh 0110 mmmm',
    (e, f) => {
      const { low, roughly } = productOf(e, f, true);
      const both = ` + ${unsigned(e.reg(f.l))} + ${unsigned(e.reg(f.h))}`;
      multiplyLong(e, f, { low: low + both, roughly: roughly + both }, false);
    },
  ],
];
