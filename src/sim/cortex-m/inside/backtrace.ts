import type { Bus } from '../bus.js';
import type { Core } from '../core.js';
import { functionAt, placeIn, type ProgramImage } from '../image.js';
import { type Context, contextOf, FRAME_POINTER, LR, SP, wordOf } from '../state.js';
import { EXCEPTION, FIRST_INTERRUPT } from '../trap.js';
import { findFrameRule } from './call-frames.js';

const MOST_CALLERS = 12;
const MOST_EXCEPTIONS = 4;
/** How far up the stack a function's return address is looked for. */
const MOST_WORDS = 512;

interface Call {
  readonly address: number;
  /** Nothing for a call through a register. */
  readonly target?: number;
}

interface Caller {
  readonly call: Call;
  readonly sp: number;
  readonly framePointer: number;
  /** False if a return address was taken for this frame's, and may be left over from another. */
  readonly isSure: boolean;
}

/** From memory alone, so that no register is disturbed. */
function wordAt(bus: Bus, address: number): number | undefined {
  const offset = bus.offsetOf(address);
  return offset < 0 ? undefined : wordOf(bus.i32, offset >> 2);
}

/** The BL or BLX that would have left this return address. */
function callBefore(bus: Bus, link: number | undefined): Call | undefined {
  if (link === undefined || (link & 1) === 0) return undefined;
  const end = (link >>> 0) - 1;
  const [first = 0, second = 0] = [4, 2].map((back) => bus.u16[bus.offsetOf(end - back) >> 1]);
  if ((second & 0xff87) === 0x4780) return { address: end - 2 };
  if (first >> 11 !== 0b11110 || (second & 0xd000) !== 0xd000) return undefined;
  const sign = (first >> 10) & 1;
  const [i1, i2] = [~((second >> 13) ^ sign) & 1, ~((second >> 11) ^ sign) & 1];
  const low = (i1 << 23) | (i2 << 22) | ((first & 0x3ff) << 12) | ((second & 0x7ff) << 1);
  return { address: end - 4, target: end + low - sign * 2 ** 24 };
}

/** Without the compiler's tables: the nearest return address whose call leads to this very function. */
function search(
  bus: Bus,
  image: ProgramImage,
  context: Context,
  link?: number,
): Caller | undefined {
  const own = functionAt(image, context.pc);
  const found = { sp: context.sp, framePointer: 0, isSure: false };
  const byLink = callBefore(bus, link);
  // A call through a wild pointer ends in no function.
  if (byLink && byLink.target === own?.address) return { ...found, call: byLink };
  for (let index = 0; own && index < MOST_WORDS; index++) {
    const at = context.sp + 4 * index;
    const call = callBefore(bus, wordAt(bus, at));
    if (call?.target === own.address) return { ...found, call, sp: at + 4 };
  }
  return undefined;
}

/** `link` is LR, which only the innermost function still has. */
function callerOf(
  bus: Bus,
  image: ProgramImage,
  context: Context,
  { link, isSure }: { readonly link?: number; readonly isSure: boolean },
): Caller | undefined {
  const section = image.debugSections?.get('.debug_frame');
  const rule = isSure && section ? findFrameRule(section, context.pc >>> 0) : undefined;
  if (!rule) return search(bus, image, context, link);
  if (rule.register !== SP && rule.register !== FRAME_POINTER) return undefined;
  const sp = (rule.register === SP ? context.sp : context.framePointer) + rule.offset;
  const restore = (register: number, present: number | undefined): number | undefined => {
    if (!rule.saved.has(register)) return present;
    const offset = rule.saved.get(register);
    return offset === undefined ? undefined : wordAt(bus, sp + offset);
  };
  const call = callBefore(bus, restore(LR, link));
  const own = functionAt(image, context.pc);
  // Assembly may save LR without saying so, and it then tells of the function's own last call.
  if (!call || (!rule.saved.has(LR) && functionAt(image, call.address) === own)) return undefined;
  return { call, sp, framePointer: restore(FRAME_POINTER, context.framePointer) ?? 0, isSure };
}

function callersOf(bus: Bus, image: ProgramImage, innermost: Context): string {
  let text = '';
  let caller = callerOf(bus, image, innermost, { link: innermost.lr, isSure: true });
  for (let count = 0; caller; count++) {
    if (count === MOST_CALLERS) return `${text}, and more`;
    const { call, sp, framePointer, isSure } = caller;
    text += `, ${isSure ? '' : 'probably '}from ${placeIn(image, call.address)}`;
    caller = callerOf(bus, image, { pc: call.address, lr: 0, sp, framePointer }, { isSure });
  }
  return text;
}

function nameOf(exception: number): string {
  const [name] = Object.entries(EXCEPTION).find(([, number]) => number === exception) ?? [];
  if (name === undefined) return `interrupt ${exception - FIRST_INTERRUPT}`;
  return { nmi: 'NMI', svCall: 'SVCall' }[name] ?? name.charAt(0).toUpperCase() + name.slice(1);
}

/**
 * How a core came to where it is, to follow that place in a sentence: `, from 0x080001f4 (main+0x1c)`.
 * Only between two instructions.
 */
export function backtrace({ r, bus, nvic, exceptions }: Core, image: ProgramImage): string {
  const interruptions = nvic.active.flatMap((exception, depth) => {
    const context = exceptions.interrupted[depth];
    if (!context || depth < nvic.active.length - MOST_EXCEPTIONS) return [];
    return `${nameOf(exception)} came at ${placeIn(image, context.pc)}${callersOf(bus, image, context)}`;
  });
  return [callersOf(bus, image, contextOf(r)), ...interruptions.reverse()].join('; ');
}
