// The core's state is one Int32Array, which translated code reads on entry and writes on exit.

/** Where compilers keep a function's frame, if not by SP. */
export const FRAME_POINTER = 7;
export const SP = 13;
export const LR = 14;
/** Odd while the Thumb bit is clear, as after a branch to an even address. */
export const PC = 15;
/** Each flag is kept as the value that is cheapest to have: N and V are its sign, Z is set if it is 0. */
export const FLAG_N = 16;
export const FLAG_Z = 17;
export const FLAG_C = 18;
export const FLAG_V = 19;
export const FLAG_Q = 20;
export const FLAGS_GE = 21;
export const IT_STATE = 22;
/** 1 from a load-exclusive until a store-exclusive or an exception. */
export const EXCLUSIVE = 23;
/** 1 while a float instruction needs no check of access, and no context made or saved. */
export const FPU_READY = 24;
/** Cycles until the core must look up. An instruction begins only while this is above 0. */
export const LEFT = 25;
/** The lowest that the stack in use has been. No instruction depends on it. */
export const LOWEST_SP = 26;
export const STATE_WORDS = 27;

/** With no fallback for an index that cannot be wrong, since these are the hottest reads of all. */
export const wordOf = (words: Int32Array, index: number): number => words[index] as number;

/** All that is needed to find a function's callers. */
export interface Context {
  readonly pc: number;
  readonly lr: number;
  readonly sp: number;
  readonly framePointer: number;
}

export const contextOf = (r: Int32Array): Context => ({
  pc: wordOf(r, PC) & -2,
  lr: wordOf(r, LR),
  sp: wordOf(r, SP),
  framePointer: wordOf(r, FRAME_POINTER),
});

export function readApsr(r: Int32Array): number {
  return (
    (wordOf(r, FLAG_N) & (1 << 31)) |
    (wordOf(r, FLAG_Z) === 0 ? 1 << 30 : 0) |
    (wordOf(r, FLAG_C) << 29) |
    ((wordOf(r, FLAG_V) >>> 31) << 28) |
    (wordOf(r, FLAG_Q) << 27) |
    (wordOf(r, FLAGS_GE) << 16)
  );
}

export function writeApsr(r: Int32Array, value: number): void {
  r[FLAG_N] = value & (1 << 31);
  r[FLAG_Z] = ~value & (1 << 30);
  r[FLAG_C] = (value >>> 29) & 1;
  r[FLAG_V] = (value << 3) & (1 << 31);
  r[FLAG_Q] = (value >>> 27) & 1;
  r[FLAGS_GE] = (value >>> 16) & 15;
}

/** What an IT block's state becomes after one of its instructions. */
export const advanceIt = (state: number): number =>
  (state & 7) === 0 ? 0 : (state & 0xe0) | ((state << 1) & 0x1f);
