import { advanceIt } from '../state.js';
import { NARROW_ARITHMETIC, WIDE_ARITHMETIC } from './arithmetic.js';
import { NARROW_CONTROL, WIDE_CONTROL } from './control.js';
import { DSP } from './dsp.js';
import { conditionOf, Emitter, JUMP, type Position } from './emitter.js';
import { Encoding } from './encoding.js';
import { FLOAT } from './float.js';
import { NARROW_TRANSFERS, WIDE_TRANSFERS } from './transfers.js';

/** The first row that fits is the instruction. */
export const ENCODINGS = {
  2: [...NARROW_ARITHMETIC, ...NARROW_TRANSFERS, ...NARROW_CONTROL].map((row) => new Encoding(row)),
  4: [...WIDE_ARITHMETIC, ...WIDE_TRANSFERS, ...WIDE_CONTROL, ...DSP, ...FLOAT].map(
    (row) => new Encoding(row),
  ),
} as const;

export const sizeOf = (firstHalf: number): 2 | 4 => (firstHalf >= 0xe800 ? 4 : 2);

/** One instruction as text, with its condition if it is in an IT block. */
export interface Instruction extends Pick<
  Emitter,
  'text' | 'sizeBytes' | 'cycles' | 'offset' | 'fallsThrough' | 'isCall' | 'callsOut'
> {
  readonly nextItState: number;
  readonly isBranch: boolean;
  /** True if the FPU is known to be ready once it has run. */
  readonly readiesFpu: boolean;
}

/** `word` is a halfword, or two with the first on top. */
export function decode(
  word: number,
  sizeBytes: 2 | 4,
  position: Position,
  isFpuReady = false,
): Instruction {
  const { itState } = position;
  let e = new Emitter(position, sizeBytes);
  const encoding = ENCODINGS[sizeBytes].find((each) => each.matches(word));
  if (encoding) encoding.meaning(e, encoding.fieldsOf(word));
  else e.refuse();
  const { refusal } = e;
  if (refusal) {
    e = new Emitter(position, sizeBytes);
    e.add(e.callOut(`cpu.trap('${refusal}')`));
    e.fallsThrough = false;
  }
  const text = (e.usesFpu && !isFpuReady ? e.checkFpu() : '') + e.text;
  const { cycles, offset, isCall, callsOut } = e;
  return {
    ...{ sizeBytes, cycles, offset, isCall, callsOut },
    text: itState === 0 ? text : `if (${conditionOf(itState >> 4)}) { ${text} }`,
    fallsThrough: e.fallsThrough || itState !== 0,
    isBranch: text.includes(JUMP),
    nextItState: e.nextItState ?? advanceIt(itState),
    readiesFpu: e.usesFpu && itState === 0,
  };
}
