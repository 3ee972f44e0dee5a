// An instruction's meaning is written once, as JavaScript text. That text names the registers as
// locals (r0 to r14), the flags (n, z, c, v), the temporaries a, b, t, x and y, and `left`. Nothing but
// numbers from the firmware ever goes into it.
import { EXCLUSIVE, FLAG_Q, FLAGS_GE, FPU_READY, LEFT, PC, SP } from '../state.js';
import type { Cause } from '../trap.js';

export type Width = 'u8' | 'i8' | 'u16' | 'i16' | 'i32';

/** Stands for the cycles of the instructions that follow in the block, which are not known yet. */
export const REST = '$rest';
/** Stands for the branch to `target`, or to the address in `x`. */
export const JUMP = '$jump';

export const Q = `r[${FLAG_Q}]`;
export const GE = `r[${FLAGS_GE}]`;
export const IS_EXCLUSIVE = `r[${EXCLUSIVE}]`;

const BYTES: Readonly<Record<Width, number>> = { u8: 1, i8: 1, u16: 2, i16: 2, i32: 4 };
const SIGN_EXTENDED: Partial<Record<Width, string>> = { i8: ' << 24 >> 24', i16: ' << 16 >> 16' };

const CONDITIONS = [
  ['z === 0', 'z !== 0'],
  ['c !== 0', 'c === 0'],
  ['n < 0', 'n >= 0'],
  ['v < 0', 'v >= 0'],
  ['c !== 0 && z !== 0', 'c === 0 || z === 0'],
  ['(n ^ v) >= 0', '(n ^ v) < 0'],
  ['z !== 0 && (n ^ v) >= 0', 'z === 0 || (n ^ v) < 0'],
].flat();

export const conditionOf = (code: number): string => CONDITIONS[code] ?? 'true';

/** Where an instruction stands. */
export interface Position {
  /** Nothing for code that is to serve wherever the same encoding is met. */
  readonly address: number | undefined;
  readonly itState: number;
  /** A word that cannot change unnoticed, such as one of a literal pool in flash. */
  constantAt?(address: number): number | undefined;
}

/** Collects the text of one instruction, and what the translator must know of it. */
export class Emitter {
  text = '';
  /** A count for each class of instruction. It is not cycle-accurate. */
  cycles = 1;
  /** For a branch whose text has `JUMP`: bytes from this instruction, or nothing if it goes to `x`. */
  offset: number | undefined;
  /** False if the next instruction is not reached from this one, but by a return. */
  fallsThrough = true;
  isCall = false;
  usesFpu = false;
  /** True if it may call out of translated code, which may ask for a stop. */
  callsOut = false;
  /** Set by IT. */
  nextItState: number | undefined;
  /** Set for an encoding that is undefined, or whose result the architecture leaves open. */
  refusal: Cause | undefined;

  constructor(
    private readonly position: Position,
    readonly sizeBytes: number,
  ) {}

  get isInIt(): boolean {
    return this.position.itState !== 0;
  }

  /** The address of this instruction, and so many bytes. */
  here(bytes: number): string {
    const { address } = this.position;
    return address === undefined ? `(pc + ${bytes} | 0)` : `(${(address + bytes) | 0})`;
  }

  /** For a literal: from the PC as it reads, rounded down to a word. */
  literal(offset: number): string {
    return `((${this.here(4)} & -4) + ${offset} | 0)`;
  }

  constant(offset: number): number | undefined {
    const { address } = this.position;
    return address === undefined
      ? undefined
      : this.position.constantAt?.((((address + 4) & -4) + offset) | 0);
  }

  reg(index: number): string {
    return index === PC ? this.here(4) : `r${index}`;
  }

  add(statement: string): void {
    this.text += `${statement};`;
  }

  /** `value` must be a 32-bit integer already. */
  set(index: number, value: string): void {
    if (index === PC) this.refuse();
    else this.add(index === SP ? `r13 = (${value}) & -4` : `r${index} = ${value}`);
  }

  refuse(cause: Cause = 'UNDEFINSTR'): void {
    this.refusal = cause;
  }

  /** An expression that leaves translated code. It may throw a `Trap`, or cut the cycles that are left. */
  callOut(call: string): string {
    this.callsOut = true;
    const note = `cpu.note(${this.here(0)}, ${this.position.itState}, left + ${REST} | 0)`;
    return `(${note}, t = ${call}, left = r[${LEFT}] - ${REST} | 0, t)`;
  }

  /** An expression for what is at `address`, which must be a local. It spoils `t`. */
  load(width: Width, address: string, access = ''): string {
    const bytes = BYTES[width];
    const slow = this.callOut(
      `bus.load(${address}, ${bytes}${access && `, '${access}'`})${SIGN_EXTENDED[width] ?? ''}`,
    );
    return access === 'unprivileged'
      ? slow
      : `(${this.isMapped('reads', address, bytes)} ? ${this.cell(width, address)} : ${slow})`;
  }

  store(width: Width, address: string, value: string, access = ''): void {
    const bytes = BYTES[width];
    const slow = this.callOut(
      `bus.store(${address}, ${bytes}, ${value}${access && `, '${access}'`})`,
    );
    if (access === 'unprivileged') this.add(slow);
    else
      this.add(
        `if (${this.isMapped('writes', address, bytes)}) ${this.cell(width, address)} = ${value}; else ${slow}`,
      );
  }

  /** To so many bytes from where the PC reads. */
  branch(offset: number, condition?: string): void {
    this.offset = offset + 4;
    this.fallsThrough = condition !== undefined;
    this.add(condition === undefined ? JUMP : `if (${condition}) { ${JUMP} }`);
  }

  /** To an address whose lowest bit is the Thumb bit, or to an exception's return. */
  exchange(target: string): void {
    this.fallsThrough = false;
    this.add(`x = ${target} ^ 1; ${JUMP}`);
  }

  link(): void {
    this.isCall = true;
    this.add(`r14 = ${this.here(this.sizeBytes + 1)}`);
  }

  /** What the first float instruction of a block does before all else. */
  checkFpu(): string {
    return `if (r[${FPU_READY}] === 0) ${this.callOut('cpu.activateFpu()')};`;
  }

  private isMapped(table: string, address: string, bytes: number): string {
    const isAligned = bytes === 1 ? '' : ` && (${address} & ${bytes - 1}) === 0`;
    return `(t = ${table}[${address} >>> 12]) !== 0${isAligned}`;
  }

  private cell(width: Width, address: string): string {
    return `${width}[(${address} + t | 0) >> ${BYTES[width] >> 1}]`;
  }
}
