import type { Bus } from './bus.js';
import type { Fpu } from './fpu.js';
import type { Nvic } from './nvic.js';
import { FLOAT_CONTEXT, ON_PROCESS_STACK, type SpecialRegisters } from './special-registers.js';
import {
  type Context,
  contextOf,
  EXCLUSIVE,
  FPU_READY,
  IT_STATE,
  LOWEST_SP,
  LR,
  PC,
  readApsr,
  SP,
  wordOf,
  writeApsr,
} from './state.js';
import { type Cause, CAUSE_BITS, EXCEPTION, Trap } from './trap.js';

const STACKED = [0, 1, 2, 3, 12, LR];
const FRAME_BYTES = { basic: 0x20, withFloats: 0x68 };
const STACKED_FLOATS = 16;
/** The bits of EXC_RETURN, and those of xPSR, CCR, FPCCR and HFSR that matter here. */
const [TO_PROCESS_STACK, TO_THREAD, BASIC_FRAME] = [4, 8, 16];
const [PADDED, THUMB] = [1 << 9, 1 << 24];
export const CCR = { NONBASETHRDENA: 1, UNALIGN_TRP: 8, DIV_0_TRP: 16, STKALIGN: 1 << 9 };
const [LSPACT, LSPEN, ASPEN] = [1, 1 << 30, 1 << 31];
const [VECTTBL, FORCED, DEBUGEVT] = [2, 1 << 30, 1 << 31];
const [MMARVALID, BFARVALID] = [1 << 7, 1 << 15];

export interface ExceptionHost {
  readonly r: Int32Array;
  readonly bus: Bus;
  readonly fpu: Fpu;
  readonly nvic: Nvic;
  readonly special: SpecialRegisters;
  /** Privilege or priority has changed. */
  noteModeChange(): void;
  /** A fault has come where none can be taken. */
  lockUp(): void;
}

/** Entry to exceptions and return from them, faults, and the lazy saving of floats. */
export class Exceptions {
  // These have the names of their registers in the system control block.
  vtor = 0;
  ccr = 0;
  cfsr = 0;
  hfsr = 0;
  mmfar = 0;
  bfar = 0;
  cpacr = 0;
  fpccr = 0;
  fpcar = 0;
  fpdscr = 0;
  /** For backtraces: what each active exception has interrupted, even if it could not be stacked. */
  readonly interrupted: Context[] = [];

  constructor(private readonly host: ExceptionHost) {}

  reset(): void {
    this.vtor = this.cfsr = this.hfsr = this.cpacr = this.fpdscr = 0;
    this.ccr = CCR.STKALIGN;
    this.fpccr = ASPEN | LSPEN;
  }

  /** Records a fault, and makes its exception pending. */
  fault(reason: Trap['reason'], address = 0): void {
    if (reason === 'BKPT') {
      this.escalate(DEBUGEVT);
      return;
    }
    const bit = CAUSE_BITS[reason];
    this.cfsr |= 1 << bit;
    if (reason === 'DACCVIOL') [this.mmfar, this.cfsr] = [address, this.cfsr | MMARVALID];
    if (reason === 'PRECISERR') [this.bfar, this.cfsr] = [address, this.cfsr | BFARVALID];
    this.demand(EXCEPTION.memManage + Math.min(2, bit >> 3));
  }

  /** For an exception that cannot wait. If it cannot be taken now, it becomes a hard fault. */
  demand(exception: number): void {
    const { nvic, special } = this.host;
    if (nvic.isEnabled[exception] === 1 && nvic.groupPriorityOf(exception) < special.priority)
      nvic.setPending(exception, true);
    else this.escalate(FORCED);
  }

  /** Takes the most urgent pending exception, if it may be taken. */
  takePending(): boolean {
    const { r, nvic, special } = this.host;
    const next = nvic.next;
    if (next === 0 || nvic.groupPriorityOf(next) >= special.priority) return false;
    const { control, exception } = special;
    this.interrupted[nvic.active.length] = contextOf(r);
    this.push();
    r[LR] =
      -31 |
      (control & FLOAT_CONTEXT ? 0 : BASIC_FRAME) |
      (exception === 0 ? TO_THREAD : 0) |
      (control & ON_PROCESS_STACK ? TO_PROCESS_STACK : 0);
    // A fault in the stacking may be more urgent still.
    this.enter(nvic.next);
    return true;
  }

  /** The PC has been given an EXC_RETURN value, in handler mode. */
  leave(): void {
    const { r, nvic, special } = this.host;
    const code = wordOf(r, PC) ^ 1;
    const isToThread = (code & TO_THREAD) !== 0;
    if (special.exception !== EXCEPTION.nmi) special.faultmask = 0;
    const wasActive = nvic.deactivate(special.exception);
    const isNested = nvic.active.length > 0;
    const isKnown = (code | 31) === -1 && [1, 9, 13].includes(code & 15);
    const fits = isToThread ? !isNested || (this.ccr & CCR.NONBASETHRDENA) !== 0 : isNested;
    const cause = wasActive && isKnown && fits ? this.pop(code) : 'INVPC';
    if (cause === undefined) return;
    // The frame stays where it is, and the fault's handler gets the same way back.
    this.fault(cause);
    r[LR] = code;
    if (nvic.next !== 0) this.enter(nvic.next);
  }

  /** Before a float instruction: checks access, saves what was left for later, and begins a context. */
  activateFpu(): void {
    const { r, special, fpu } = this.host;
    const access = (this.cpacr >> 20) & 3;
    if (access !== 3 && !(access === 1 && special.isPrivileged)) throw new Trap('NOCP');
    if (this.fpccr & LSPACT) {
      this.fpccr &= ~LSPACT;
      const cause = this.attempt(() => this.storeFloats(this.fpcar), 'MLSPERR', 'LSPERR');
      if (cause) throw new Trap(cause);
    }
    if (this.fpccr & ASPEN && !(special.control & FLOAT_CONTEXT)) {
      fpu.status = this.fpdscr;
      special.control |= FLOAT_CONTEXT;
    }
    r[FPU_READY] = 1;
  }

  private escalate(why: number): void {
    const { nvic, special } = this.host;
    if (special.priority < 0) {
      this.host.lockUp();
      return;
    }
    this.hfsr |= why;
    nvic.setPending(EXCEPTION.hardFault, true);
  }

  private enter(exception: number): void {
    const { r, bus, nvic, special } = this.host;
    const offset = bus.offsetOf((this.vtor + 4 * exception) | 0);
    if (offset < 0) {
      this.hfsr |= VECTTBL;
      if (exception <= EXCEPTION.hardFault) this.host.lockUp();
      else this.enter(EXCEPTION.hardFault);
      return;
    }
    nvic.activate(exception);
    special.useProcessStack(false);
    special.control &= ~FLOAT_CONTEXT;
    special.exception = exception;
    r[PC] = wordOf(bus.i32, offset >> 2) ^ 1;
    r[IT_STATE] = r[EXCLUSIVE] = r[FPU_READY] = 0;
    this.host.noteModeChange();
  }

  private push(): void {
    const { r, bus, special } = this.host;
    const hasFloats = (special.control & FLOAT_CONTEXT) !== 0;
    const isPadded = (hasFloats || (this.ccr & CCR.STKALIGN) !== 0) && (wordOf(r, SP) & 4) !== 0;
    const frame =
      (wordOf(r, SP) -
        (hasFloats ? FRAME_BYTES.withFloats : FRAME_BYTES.basic) -
        (isPadded ? 4 : 0)) |
      0;
    const [pc, itState] = [wordOf(r, PC), wordOf(r, IT_STATE)];
    const xpsr =
      readApsr(r) |
      ((itState & 3) << 25) |
      ((itState >> 2) << 10) |
      (pc & 1 ? 0 : THUMB) |
      (isPadded ? PADDED : 0) |
      special.exception;
    r[SP] = frame;
    if (frame < wordOf(r, LOWEST_SP)) r[LOWEST_SP] = frame;
    try {
      for (let index = 0; index < STACKED.length; index++)
        bus.storeWord((frame + 4 * index) | 0, wordOf(r, STACKED[index] as number));
      bus.storeWord((frame + 24) | 0, pc & -2);
      bus.storeWord((frame + 28) | 0, xpsr);
      if (!hasFloats) return;
      if (this.fpccr & LSPEN)
        [this.fpcar, this.fpccr] = [(frame + FRAME_BYTES.basic) | 0, this.fpccr | LSPACT];
      else this.storeFloats((frame + FRAME_BYTES.basic) | 0);
    } catch (error) {
      this.fault(causeOf(error, 'MSTKERR', 'STKERR'));
    }
  }

  /** Gives the cause, if it fails. */
  private pop(code: number): Cause | undefined {
    const { r, bus, special } = this.host;
    const { exception } = special;
    const hasFloats = (code & BASIC_FRAME) === 0;
    special.useProcessStack((code & TO_PROCESS_STACK) !== 0);
    const frame = wordOf(r, SP);
    // The frame is read with the rights of the mode that it belongs to.
    if (code & TO_THREAD) special.exception = 0;
    this.host.noteModeChange();
    let pc: number, xpsr: number;
    try {
      for (let index = 0; index < STACKED.length; index++)
        r[STACKED[index] as number] = bus.loadWord((frame + 4 * index) | 0);
      pc = bus.loadWord((frame + 24) | 0);
      xpsr = bus.loadWord((frame + 28) | 0);
      if (hasFloats && this.fpccr & LSPACT) this.fpccr &= ~LSPACT;
      else if (hasFloats) this.loadFloats((frame + FRAME_BYTES.basic) | 0);
    } catch (error) {
      special.exception = exception;
      return causeOf(error, 'MUNSTKERR', 'UNSTKERR');
    }
    if (((xpsr & 0x1ff) === 0) !== ((code & TO_THREAD) !== 0)) return 'INVPC';
    const isPadded = (xpsr & PADDED) !== 0 && (hasFloats || (this.ccr & CCR.STKALIGN) !== 0);
    r[SP] = (frame + (hasFloats ? FRAME_BYTES.withFloats : FRAME_BYTES.basic)) | (isPadded ? 4 : 0);
    if (code & TO_PROCESS_STACK) special.stacks.resumeTask(wordOf(r, SP));
    r[PC] = (pc & -2) | (xpsr & THUMB ? 0 : 1);
    r[IT_STATE] = ((xpsr >> 25) & 3) | ((xpsr >> 8) & 0xfc);
    r[EXCLUSIVE] = r[FPU_READY] = 0;
    writeApsr(r, xpsr);
    special.exception = xpsr & 0xff;
    special.control = (special.control & ~FLOAT_CONTEXT) | (hasFloats ? FLOAT_CONTEXT : 0);
    return undefined;
  }

  private storeFloats(address: number): void {
    const { bus, fpu } = this.host;
    for (let index = 0; index < STACKED_FLOATS; index++)
      bus.storeWord((address + 4 * index) | 0, wordOf(fpu.registers, index));
    bus.storeWord((address + 4 * STACKED_FLOATS) | 0, fpu.status);
  }

  private loadFloats(address: number): void {
    const { bus, fpu } = this.host;
    for (let index = 0; index < STACKED_FLOATS; index++)
      fpu.registers[index] = bus.loadWord((address + 4 * index) | 0);
    fpu.status = bus.loadWord((address + 4 * STACKED_FLOATS) | 0);
  }

  private attempt(work: () => void, byMpu: Cause, byBus: Cause): Cause | undefined {
    try {
      work();
      return undefined;
    } catch (error) {
      return causeOf(error, byMpu, byBus);
    }
  }
}

function causeOf(error: unknown, byMpu: Cause, byBus: Cause): Cause {
  if (!(error instanceof Trap)) throw error;
  return error.reason === 'DACCVIOL' ? byMpu : byBus;
}
