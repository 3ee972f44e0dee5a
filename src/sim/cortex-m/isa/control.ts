// Branches, IT, hints, barriers, and the special registers.
import { SP } from '../state.js';
import { conditionOf, type Emitter, GE, IS_EXCLUSIVE, Q } from './emitter.js';
import { type Fields, type Row, signExtended } from './encoding.js';

const HINTS: Readonly<Record<number, string>> = {
  2: 'cpu.waitForEvent()',
  3: 'cpu.waitForInterrupt()',
  4: 'cpu.signalEvent()',
};
/** Those up to here are views of xPSR: bit 0 adds IPSR, and bit 2 leaves out APSR. */
const LAST_STATUS_VIEW = 7;
const APSR = `n & -2147483648 | (z === 0 ? 1 << 30 : 0) | c << 29 | v >>> 31 << 28 | ${Q} << 27 | ${GE} << 16`;

/** From the top four bits of `value`, which must be a local. */
export const setFlagsFrom = (value: string): string =>
  `n = ${value}; z = ~${value} & 1 << 30; c = ${value} >>> 29 & 1; v = ${value} << 3`;

function hint(e: Emitter, { h }: Fields): void {
  const call = HINTS[h];
  if (call !== undefined) e.add(e.callOut(call));
}

/** The core must see the stack pointer, and may swap it. */
function withStack(e: Emitter, call: string): void {
  e.add(`r[${SP}] = r13; y = ${e.callOut(call)}; r13 = r[${SP}]`);
}

function readSpecial(e: Emitter, { d, s }: Fields): void {
  if (s > LAST_STATUS_VIEW) withStack(e, `cpu.readSpecial(${s})`);
  else e.add(`y = ${s & 4 ? 0 : APSR} | ${s & 1 ? 'cpu.exception' : 0}`);
  e.set(d, 'y');
}

function writeSpecial(e: Emitter, { n, k: mask, s }: Fields): void {
  e.add(`a = ${e.reg(n)}`);
  if (s > LAST_STATUS_VIEW) withStack(e, `cpu.writeSpecial(${s}, a)`);
  else if ((s & 4) === 0) {
    if (mask & 2) e.add(`${setFlagsFrom('a')}; ${Q} = a >>> 27 & 1`);
    if (mask & 1) e.add(`${GE} = a >>> 16 & 15`);
  }
}

export const NARROW_CONTROL: readonly Row[] = [
  // BX and BLX
  [
    '01000111 l mmmm 000',
    (e, { l, m }) => {
      e.add(`y = ${e.reg(m)}`);
      if (l) e.link();
      e.exchange('y');
    },
  ],
  ['1011 o 0 i 1 iiiii nnn', (e, { o, i, n }) => e.branch(2 * i, `r${n} ${o ? '!==' : '==='} 0`)],
  [
    '10110110 011 d 00 i b',
    (e, { d, i, b }) => e.add(e.callOut(`cpu.changeMasks(${i}, ${b}, ${d})`)),
  ],
  ['10111110 iiiiiiii', (e, { i }) => e.add(`r0 = ${e.callOut(`cpu.breakpoint(${i}, r0, r1)`)}`)],
  ['10111111 hhhh 0000', hint],
  ['10111111 iiiiiiii', (e, { i }) => (e.isInIt ? e.refuse() : (e.nextItState = i))],
  ['11011110 --------', (e) => e.refuse()],
  ['11011111 --------', (e) => e.add(e.callOut('cpu.callSupervisor()'))],
  ['1101 cccc iiiiiiii', (e, { c, i }) => e.branch(2 * signExtended(i, 8), conditionOf(c))],
  ['11100 iiiiiiiiiii', (e, { i }) => e.branch(2 * signExtended(i, 11))],
];

export const WIDE_CONTROL: readonly Row[] = [
  ['11110011 1000 nnnn 1000 kk00 ssssssss', writeSpecial],
  ['11110011 1110 1111 1000 dddd ssssssss', readSpecial],
  ['11110011 1010 1111 1000 0000 hhhhhhhh', hint],
  ['11110011 1011 1111 1000 1111 0010 1111', (e) => e.add(`${IS_EXCLUSIVE} = 0`)],
  // DSB, DMB and ISB. Every access has had its effect by the time that it ends.
  ['11110011 1011 1111 1000 1111 01oo ----', (e, { o }) => (o === 3 ? e.refuse() : undefined)],
  [
    '11110 s cccc hhhhhh 10 j 0 k iiiiiiiiiii',
    (e, { s, c, h, j, k, i }) => {
      if (c >= 14) e.refuse();
      e.branch(
        2 * signExtended((s << 19) | (k << 18) | (j << 17) | (h << 11) | i, 20),
        conditionOf(c),
      );
    },
  ],
  // B and BL
  [
    '11110 s hhhhhhhhhh 1 l j 1 k iiiiiiiiiii',
    (e, { s, h, l, j, k, i }) => {
      if (l) e.link();
      e.branch(
        2 * signExtended((s << 23) | ((j ^ s ^ 1) << 22) | ((k ^ s ^ 1) << 21) | (h << 11) | i, 24),
      );
    },
  ],
];
