// Loads and stores. No register changes until the last access has succeeded, but for those that a
// load of several fills, so an instruction that faults can be run again.
import { LR, PC, SP } from '../state.js';
import { type Emitter, IS_EXCLUSIVE, type Width } from './emitter.js';
import type { Fields, Row } from './encoding.js';

interface Transfer {
  readonly width: Width | undefined;
  readonly isLoad: boolean;
  readonly t: number;
  readonly access?: string;
}

/** The address is in `a`. `after` is the base register's write-back. */
function transfer(e: Emitter, { width, isLoad, t, access }: Transfer, after?: () => void): void {
  if (!width) {
    e.refuse();
    return;
  }
  // A narrow load of the PC is a hint to preload.
  if (isLoad && t === PC && width !== 'i32') return;
  e.cycles = 2;
  if (isLoad) e.add(`y = ${e.load(width, 'a', access)}`);
  else e.store(width, 'a', e.reg(t), access);
  after?.();
  if (!isLoad) return;
  if (t === PC) e.exchange('y');
  else e.set(t, 'y');
}

function transferAt(e: Emitter, address: string, what: Transfer): void {
  e.add(`a = ${address} | 0`);
  transfer(e, what);
}

function loadLiteral(e: Emitter, offset: number, what: Transfer): void {
  const value = what.width === 'i32' && what.t !== PC ? e.constant(offset) : undefined;
  if (value === undefined) transferAt(e, e.literal(offset), what);
  else {
    e.cycles = 2;
    e.set(what.t, String(value));
  }
}

/** Puts the address in `a`. Returns what writes the base back, if it is to be. */
function index(e: Emitter, { n, p, u, w }: Fields, bytes: number): (() => void) | undefined {
  const offset = u ? bytes : -bytes;
  e.add(
    `b = ${n === PC ? e.literal(offset) : `${e.reg(n)} + ${offset} | 0`}; a = ${p ? 'b' : e.reg(n)}`,
  );
  return w ? () => e.set(n, 'b') : undefined;
}

/** Words from `a` upwards, which must be aligned. For a load, each of `places` is assigned to. */
export function transferWords(e: Emitter, places: readonly string[], isLoad: boolean): void {
  e.cycles = 1 + places.length;
  places.forEach((place, count) => {
    if (count > 0) e.add('a = a + 4 | 0');
    if (isLoad) e.add(`${place} = ${e.load('i32', 'a', 'aligned')}`);
    else e.store('i32', 'a', place, 'aligned');
  });
}

function transferSeveral(
  e: Emitter,
  n: number,
  list: number,
  mode: { isLoad: boolean; isBelow: boolean; writesBack: boolean },
): void {
  const { isLoad, isBelow, writesBack } = mode;
  const registers = Array.from({ length: 16 }, (_, each) => each).filter(
    (each) => list & (1 << each),
  );
  const has = (register: number): boolean => registers.includes(register);
  if (list === 0 || n === PC || has(SP) || (!isLoad && has(PC))) {
    e.refuse();
    return;
  }
  const bytes = 4 * registers.length;
  e.add(`b = ${e.reg(n)} + ${isBelow ? -bytes : bytes} | 0; a = ${isBelow ? 'b' : e.reg(n)}`);
  const placeOf = (register: number): string => {
    if (isLoad && register === n) return 'b';
    return register === PC ? 'y' : e.reg(register);
  };
  transferWords(e, registers.map(placeOf), isLoad);
  if (writesBack || (isLoad && has(n))) e.set(n, 'b');
  if (has(PC)) e.exchange('y');
}

function transferPair(e: Emitter, fields: Fields): void {
  const { l, t, d, i, p, w } = fields;
  if (!p && !w) e.refuse();
  const writeBack = index(e, fields, 4 * i);
  transferWords(e, l ? ['x', 'y'] : [e.reg(t), e.reg(d)], l === 1);
  writeBack?.();
  if (!l) return;
  e.set(t, 'x');
  e.set(d, 'y');
}

/** The core has one local monitor, which does not look at the address. */
function exclusive(e: Emitter, address: string, width: Width, { l, t, d }: Fields): void {
  e.cycles = 2;
  e.add(`a = ${address} | 0`);
  if (l) {
    e.set(t, e.load(width, 'a', 'aligned'));
    e.add(`${IS_EXCLUSIVE} = 1`);
    return;
  }
  e.text += `y = 1 - ${IS_EXCLUSIVE}; if (y === 0) {`;
  e.store(width, 'a', e.reg(t), 'aligned');
  e.add(`} ${IS_EXCLUSIVE} = 0`);
  e.set(d, 'y');
}

const BY_REGISTER: readonly Width[] = ['i32', 'u16', 'u8', 'i8', 'i32', 'u16', 'u8', 'i16'];

export const NARROW_TRANSFERS: readonly Row[] = [
  ['01001 ttt iiiiiiii', (e, { t, i }) => loadLiteral(e, 4 * i, { width: 'i32', isLoad: true, t })],
  [
    '0101 ooo mmm nnn ttt',
    (e, { o, m, n, t }) =>
      transferAt(e, `r${n} + r${m}`, { width: BY_REGISTER[o], isLoad: o > 2, t }),
  ],
  [
    '011 b l iiiii nnn ttt',
    (e, { b, l, i, n, t }) =>
      transferAt(e, `r${n} + ${b ? i : 4 * i}`, { width: b ? 'u8' : 'i32', isLoad: l === 1, t }),
  ],
  [
    '1000 l iiiii nnn ttt',
    (e, { l, i, n, t }) => transferAt(e, `r${n} + ${2 * i}`, { width: 'u16', isLoad: l === 1, t }),
  ],
  [
    '1001 l ttt iiiiiiii',
    (e, { l, t, i }) => transferAt(e, `r13 + ${4 * i}`, { width: 'i32', isLoad: l === 1, t }),
  ],
  // PUSH and POP
  [
    '1011 l 10 p rrrrrrrr',
    (e, { l, p, r }) =>
      transferSeveral(e, SP, r | (p << (l ? PC : LR)), {
        isLoad: l === 1,
        isBelow: l === 0,
        writesBack: true,
      }),
  ],
  [
    '1100 l nnn rrrrrrrr',
    (e, { l, n, r }) =>
      transferSeveral(e, n, r, { isLoad: l === 1, isBelow: false, writesBack: true }),
  ],
];

const WIDTHS: readonly (readonly Width[])[] = [
  ['u8', 'u16', 'i32'],
  ['i8', 'i16'],
];

const wide = ({ s, h, l, t }: Fields): Transfer => ({
  width: s && !l ? undefined : WIDTHS[s]?.[h],
  isLoad: l === 1,
  t,
});

export const WIDE_TRANSFERS: readonly Row[] = [
  // LDM and STM, upwards or downwards
  [
    '1110100 ab 0 w l nnnn rrrrrrrrrrrrrrrr',
    (e, { a, b, w, l, n, r }) =>
      a === b
        ? e.refuse()
        : transferSeveral(e, n, r, { isLoad: l === 1, isBelow: a === 1, writesBack: w === 1 }),
  ],
  // TBB and TBH
  [
    '11101000 1101 nnnn 1111 0000 000h mmmm',
    (e, { n, h, m }) => {
      e.cycles = 2;
      e.add(`a = ${e.reg(n)} + (${e.reg(m)} << ${h}) | 0`);
      e.exchange(`${e.here(5)} + 2 * ${e.load(h ? 'u16' : 'u8', 'a')}`);
    },
  ],
  [
    '11101000 010l nnnn tttt dddd iiiiiiii',
    (e, f) => exclusive(e, `${e.reg(f.n)} + ${4 * f.i}`, 'i32', f),
  ],
  [
    '11101000 110l nnnn tttt 1111 010h dddd',
    (e, f) => exclusive(e, e.reg(f.n), f.h ? 'u16' : 'u8', f),
  ],
  ['1110100 p u 1 w l nnnn tttt dddd iiiiiiii', transferPair],
  [
    '1111100 s u hh l 1111 tttt iiiiiiiiiiii',
    (e, f) => (f.l ? loadLiteral(e, f.u ? f.i : -f.i, wide(f)) : e.refuse()),
  ],
  ['1111100 s 1 hh l nnnn tttt iiiiiiiiiiii', (e, f) => transferAt(e, `r${f.n} + ${f.i}`, wide(f))],
  [
    '1111100 s 0 hh l nnnn tttt 1110 iiiiiiii',
    (e, f) => transferAt(e, `r${f.n} + ${f.i}`, { ...wide(f), access: 'unprivileged' }),
  ],
  [
    '1111100 s 0 hh l nnnn tttt 1puw iiiiiiii',
    (e, f) => (f.p || f.w ? transfer(e, wide(f), index(e, f, f.i)) : e.refuse()),
  ],
  [
    '1111100 s 0 hh l nnnn tttt 000000 ii mmmm',
    (e, f) => transferAt(e, `r${f.n} + (${e.reg(f.m)} << ${f.i})`, wide(f)),
  ],
];
