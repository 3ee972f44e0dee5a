// Turns instructions' text into functions: one for a single step, or one for a region of many blocks.
import { RecentMap } from '../../core/recent-map.js';
import { decode, type Instruction } from './isa/decode.js';
import { JUMP, REST } from './isa/emitter.js';
import { FLAG_N, IT_STATE, LEFT, LOWEST_SP, PC } from './state.js';

/** A taken branch refills the pipeline. */
const BRANCH_CYCLES = 2;
const MOST_KEPT = { steps: 50_000, regions: 4000 };

/** True if it stopped before a block for which too few cycles were left. */
export type Compiled = (cpu: object, r: Int32Array, entry: number) => boolean;

/** Instructions that run one after the other. Only the last can branch. */
export interface Block {
  readonly address: number;
  readonly instructions: readonly Instruction[];
}

export interface Region {
  /** By address. */
  readonly blocks: readonly Block[];
  /** Addresses at which it can be entered, in the order of their numbers. */
  readonly entries: readonly number[];
}

// Code alone, with no state, so all the boots and runs of a process can share it.
const steps = new RecentMap<number, Compiled>(MOST_KEPT.steps);
const regions = new RecentMap<string, Compiled>(MOST_KEPT.regions);

const LOCALS = [
  ...Array.from({ length: 15 }, (_, index) => [`r${index}`, index] as const),
  ...['n', 'z', 'c', 'v'].map((flag, index) => [flag, FLAG_N + index] as const),
];
const VIEWS = ['reads', 'writes', 'u8', 'i8', 'u16', 'i16', 'i32'];

/** Loads only what the body names, and stores only what it assigns to, even if it throws. */
function functionOf(body: string): Compiled {
  const named = new Set(body.match(/\b[a-z]\w*/g));
  const assigned = new Set(body.match(/\b\w+(?= = )/g));
  const used = LOCALS.filter(([name]) => named.has(name));
  const text = [
    `'use strict'; const bus = cpu.bus${named.has('s') || named.has('fpu') ? ', fpu = cpu.fpu, s = fpu.registers' : ''};`,
    ...VIEWS.filter((name) => named.has(name)).map((name) => `const ${name} = bus.${name};`),
    ...used.map(([name, index]) => `let ${name} = r[${index}];`),
    `let a = 0, b = 0, t = 0, x = 0, y = 0, it = 0, isShort = false, pc = r[${PC}], left = r[${LEFT}];`,
    `try { out: { ${body} } r[${PC}] = pc; r[${IT_STATE}] = it; r[${LEFT}] = left; return isShort; }`,
    `finally { ${used.flatMap(([name, index]) => (assigned.has(name) ? `r[${index}] = ${name};` : [])).join('')} }`,
  ].join('\n');
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- Translation is the point.
  return new Function('cpu', 'r', 'entry', text) as Compiled;
}

const taken = (jump: string): string => `left = left - ${BRANCH_CYCLES} | 0; ${jump}`;

/** An instruction that moves the stack pointer also keeps its low-water mark. */
const gauged = (text: string): string =>
  text.includes('r13 = ') && !text.includes(JUMP)
    ? `${text} if (r13 < r[${LOWEST_SP}]) r[${LOWEST_SP}] = r13;`
    : text;

/** For one instruction, wherever it stands. */
export function compileStep(word: number, sizeBytes: 2 | 4, itState: number): Compiled {
  const key = itState * 2 ** 32 + word;
  const known = steps.get(key);
  if (known) return known;
  const { text, cycles, offset, nextItState } = decode(word, sizeBytes, {
    address: undefined,
    itState,
  });
  const jump = taken(`pc = ${offset === undefined ? 'x' : `pc + ${offset} | 0`}; break out`);
  const body = `left = left - ${cycles} | 0; ${gauged(text).replaceAll(REST, '0').replace(JUMP, jump)} pc = pc + ${sizeBytes} | 0; it = ${nextItState};`;
  const compiled = functionOf(body);
  steps.set(key, compiled);
  return compiled;
}

/** A branch forwards leaves a labelled block. Any other goes round the loop, by its entry's number. */
function textOf(
  { address, instructions }: Block,
  place: number,
  { blocks, entries }: Region,
): string {
  const goTo = (target: number): string => {
    const index = blocks.findIndex((block) => block.address === target);
    if (index < 0) return `pc = ${target}; break out`;
    if (index === place) return 'continue again';
    return index > place ? `break b${index}` : `entry = ${entries.indexOf(target)}; continue top`;
  };
  let rest = instructions.reduce((sum, { cycles }) => sum + cycles, 0);
  let text = `if (left < ${rest}) { pc = ${address}; isShort = true; break out; } left = left - ${rest} | 0;\n`;
  let at = address;
  for (const { text: own, cycles, offset, sizeBytes, callsOut, nextItState } of instructions) {
    rest -= cycles;
    const jump =
      offset === undefined ? 'entry = -1; pc = x; continue top' : goTo((at + offset) | 0);
    at = (at + sizeBytes) | 0;
    text += gauged(own).replaceAll(REST, String(rest)).replace(JUMP, taken(jump));
    if (callsOut && rest > 0)
      text += `if (left < 0) { left = left + ${rest} | 0; pc = ${at}; it = ${nextItState}; break out; }`;
    text += '\n';
  }
  if (instructions.at(-1)?.fallsThrough === true) text += `${goTo(at)};`;
  return text.includes('continue again') ? `again: for (;;) { ${text} }` : text;
}

export function compileRegion(region: Region): Compiled {
  const { blocks, entries } = region;
  const labelOf = (address: number): string =>
    `b${blocks.findIndex((block) => block.address === address)}`;
  const byNumber = entries.map((address, entry) => `case ${entry}: break ${labelOf(address)};`);
  const byAddress = entries.map((address) => `case ${address}: break ${labelOf(address)};`);
  const body = [
    'top: for (;;) {',
    blocks.map((_, place) => `b${blocks.length - 1 - place}: {`).join(''),
    `switch (entry) { ${byNumber.join('')} } switch (pc) { ${byAddress.join('')} } break out;`,
    ...blocks.map((block, place) => `} ${textOf(block, place, region)}`),
    '}',
  ].join('\n');
  const compiled = regions.get(body) ?? functionOf(body);
  regions.set(body, compiled);
  return compiled;
}
