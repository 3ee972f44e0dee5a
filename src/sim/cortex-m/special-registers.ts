import type { Nvic } from './nvic.js';
import { StackGauge } from './stack-gauge.js';
import { FPU_READY, SP, wordOf } from './state.js';
import { EXCEPTION } from './trap.js';

/** By their numbers in MRS and MSR. */
const [MSP, PSP, PRIMASK, BASEPRI, BASEPRI_MAX, FAULTMASK, CONTROL] = [8, 9, 16, 17, 18, 19, 20];
/** The bits of CONTROL. */
export const [UNPRIVILEGED, ON_PROCESS_STACK, FLOAT_CONTEXT] = [1, 2, 4];

/** The core's mode: its masks, its two stacks, and the exception that it is in. */
export class SpecialRegisters {
  /** IPSR. 0 in thread mode. */
  exception = 0;
  primask = 0;
  basepri = 0;
  faultmask = 0;
  control = 0;
  /** The stack pointer that is not in use. */
  otherSp = 0;
  readonly stacks: StackGauge;

  constructor(
    private readonly r: Int32Array,
    private readonly nvic: Nvic,
  ) {
    this.stacks = new StackGauge(r);
  }

  reset(): void {
    this.exception = this.primask = this.basepri = this.faultmask = this.control = this.otherSp = 0;
    this.stacks.useProcessStack(false);
  }

  get isPrivileged(): boolean {
    return this.exception !== 0 || (this.control & UNPRIVILEGED) === 0;
  }

  /** Only a more urgent exception is taken. */
  get priority(): number {
    return Math.min(this.primask ? 0 : Infinity, this.wakingPriority);
  }

  /** PRIMASK does not keep a core asleep. */
  get wakingPriority(): number {
    const { nvic, basepri } = this;
    return Math.min(
      nvic.activePriority,
      this.faultmask ? -1 : Infinity,
      basepri ? nvic.grouped(basepri) : Infinity,
    );
  }

  useProcessStack(isWanted: boolean): void {
    if (isWanted === ((this.control & ON_PROCESS_STACK) !== 0)) return;
    const { r, otherSp } = this;
    this.otherSp = wordOf(r, SP);
    r[SP] = otherSp;
    this.control ^= ON_PROCESS_STACK;
    this.stacks.useProcessStack(isWanted);
  }

  read(number: number): number {
    if (number === CONTROL) return this.control;
    if (!this.isPrivileged) return 0;
    if (number === MSP || number === PSP)
      return this.isInUse(number) ? wordOf(this.r, SP) : this.otherSp;
    if (number === PRIMASK) return this.primask;
    if (number === FAULTMASK) return this.faultmask;
    return number === BASEPRI || number === BASEPRI_MAX ? this.basepri : 0;
  }

  /** True if who may do what may have changed. */
  write(number: number, value: number): boolean {
    if (!this.isPrivileged) return false;
    const priority = value & this.nvic.priorityMask;
    if (number === MSP || number === PSP) {
      if (this.isInUse(number)) this.r[SP] = value & -4;
      else this.otherSp = value & -4;
      if (number === MSP) this.stacks.move(value & -4);
      else if (this.isInUse(PSP)) this.stacks.resumeTask(value & -4);
    } else if (number === PRIMASK) this.primask = value & 1;
    else if (number === BASEPRI) this.basepri = priority;
    else if (number === BASEPRI_MAX) {
      if (priority !== 0 && (this.basepri === 0 || priority < this.basepri))
        this.basepri = priority;
    } else if (number === FAULTMASK) {
      const isAbove = this.exception === EXCEPTION.nmi || this.exception === EXCEPTION.hardFault;
      if (!isAbove || (value & 1) === 0) this.faultmask = value & 1;
    } else if (number === CONTROL) {
      if (this.exception === 0) this.useProcessStack((value & ON_PROCESS_STACK) !== 0);
      this.control = (this.control & ON_PROCESS_STACK) | (value & (UNPRIVILEGED | FLOAT_CONTEXT));
      if (this.isInUse(PSP)) this.stacks.resumeTask(wordOf(this.r, SP));
      this.r[FPU_READY] = 0;
    }
    return number === FAULTMASK || number === CONTROL;
  }

  private isInUse(stack: number): boolean {
    return (stack === PSP) === ((this.control & ON_PROCESS_STACK) !== 0);
  }
}

export const MASK_NUMBERS = { primask: PRIMASK, faultmask: FAULTMASK } as const;
