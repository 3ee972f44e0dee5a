import { Timeline, type Timer } from '../../core/timeline.js';
import { Bus, type MemorySpec } from './bus.js';
import { CCR, Exceptions } from './exceptions.js';
import { Fpu } from './fpu.js';
import { Hooks } from './hooks.js';
import { Nvic } from './nvic.js';
import { MASK_NUMBERS, SpecialRegisters } from './special-registers.js';
import { IT_STATE, LEFT, LR, PC, SP, STATE_WORDS, wordOf, writeApsr } from './state.js';
import { Translator } from './translator.js';
import { type Cause, EXCEPTION, Trap } from './trap.js';
import { LoopWatch } from './waiting.js';

const CYCLES = { entry: 12, return: 10 };
/** What is left must fit 32 bits. */
const LONGEST_RUN = 2 ** 30;
/** Between two looks for a loop that only waits. It doubles at each look that finds none. */
const PATIENCE = { least: 500, most: 2 ** 22 };
const SEMIHOSTING = 0xab;
/** From here up, an address that a handler branches to is an EXC_RETURN. */
const FIRST_RETURN_CODE = 0xf000_0000;

export interface CoreOptions {
  readonly memories: readonly MemorySpec[];
  readonly interrupts: number;
  readonly priorityBits: number;
  /** False to run every turn of a loop that only waits. The history is the same. */
  readonly skipsWaiting?: boolean;
  /** Answers a semihosting call, with the new r0. Without it, one is a breakpoint like any other. */
  semihost?(operation: number, argument: number): number;
  onLockUp?(): void;
  /** It has gone to sleep with SLEEPDEEP set. */
  onDeepSleep?(): void;
}

/** Why a core does not run. Only `reset` ends the last two, and no alarm rings once it is `stopped`. */
export type Halt = 'waits-for-interrupt' | 'waits-for-event' | 'locked-up' | 'stopped';

/**
 * A Cortex-M4F. Its time is counted in cycles, and it stops for an alarm or an interrupt at the very
 * instruction, however its code was translated.
 */
export class Core {
  readonly r = new Int32Array(STATE_WORDS);
  readonly fpu = new Fpu();
  readonly bus: Bus;
  readonly nvic: Nvic;
  readonly special: SpecialRegisters;
  readonly exceptions: Exceptions;
  readonly hooks = new Hooks({
    onChange: () => this.translator.noteHooks(),
    onCall: () => this.loops.disturb(),
  });
  halt: Halt | undefined;
  /** The bits of SCR. */
  sleepsOnExit = false;
  sleepsDeeply = false;
  wakesOnPending = false;
  /** Spent asleep, or in turns of a loop that were left out. */
  idleCycles = 0;
  private readonly alarms = new Timeline();
  /** What keeps it from running, although its clock goes on. */
  private readonly holders = new Set<unknown>();
  private readonly translator: Translator;
  private readonly loops: LoopWatch;
  /** The cycle at which `LEFT` reaches 0. */
  private end = 0;
  /** Where this stretch is to end, unless something cuts it short. */
  private stop = 0;
  /** Where `runUntil` is to end. */
  private until = 0;
  private hasEvent = false;
  private patience = PATIENCE.least;
  private nextLookAt = 0;

  constructor(private readonly options: CoreOptions) {
    this.bus = new Bus(options.memories, this);
    this.nvic = new Nvic(options.interrupts, options.priorityBits, () => {
      this.hasEvent ||= this.wakesOnPending;
      this.lookUp();
    });
    this.special = new SpecialRegisters(this.r, this.nvic);
    this.exceptions = new Exceptions(this);
    this.translator = new Translator(this, this.r, this.bus, this.hooks);
    this.loops = new LoopWatch(this);
  }

  get cycles(): number {
    return this.end - wordOf(this.r, LEFT);
  }

  get exception(): number {
    return this.special.exception;
  }

  get isPrivileged(): boolean {
    return this.special.isPrivileged;
  }

  get isAboveAll(): boolean {
    return this.special.priority < 0;
  }

  get trapsUnaligned(): boolean {
    return (this.exceptions.ccr & CCR.UNALIGN_TRP) !== 0;
  }

  /** Whether it has ever begun the function at this address. */
  hasReached(address: number): boolean {
    return this.translator.reached.has(address | 0);
  }

  /** Starts from the vector table at address 0. Memories keep what they hold. */
  reset(): void {
    const { r, bus } = this;
    this.lookUp();
    r.fill(0, 0, LEFT);
    writeApsr(r, 0);
    for (const part of [this.nvic, this.special, this.exceptions]) part.reset();
    bus.mpu.control = 0;
    bus.mpu.attributes.fill(0);
    bus.closePages();
    r[SP] = bus.loadWord(0) & -4;
    this.special.stacks.restart(wordOf(r, SP));
    r[PC] = bus.loadWord(4) ^ 1;
    r[LR] = -1;
    this.halt = undefined;
    this.hasEvent = this.sleepsOnExit = this.sleepsDeeply = this.wakesOnPending = false;
  }

  /** For a peripheral. Infinity cancels it. */
  setAlarm(timer: Timer, cycle: number): void {
    this.alarms.set(timer, cycle);
    if (cycle < this.stop) this.lookUp();
  }

  /** Ends the run after the instruction under way. */
  haltAs(halt: Halt): void {
    this.halt = halt;
    this.lookUp();
  }

  /** From the end of the instruction under way, it executes nothing while anyone holds it. */
  setHeld(holder: unknown, isHeld: boolean): void {
    if (isHeld) this.holders.add(holder);
    else this.holders.delete(holder);
    this.lookUp();
  }

  /** Moves the end of the run that is under way. */
  moveEnd(cycle: number): void {
    this.until = cycle;
    if (cycle < this.stop) this.lookUp();
  }

  /** Until that cycle has been reached, or it is stopped. The last instruction may end after it. */
  runUntil(cycle: number): void {
    const { alarms } = this;
    this.until = cycle;
    this.hooks.poll?.();
    for (let now = this.cycles; now < this.until && this.halt !== 'stopped'; now = this.cycles) {
      if (alarms.nextAt <= now) alarms.runUntil(now);
      else if (this.holders.size > 0 || (this.halt !== undefined && !this.wake())) {
        this.pass(Math.min(this.until, alarms.nextAt) - now);
      } else if (this.nvic.pending.length > 0 && this.exceptions.takePending()) {
        this.end += CYCLES.entry;
        // Most handlers are over by then, and looking for a loop in one is wasted.
        this.nextLookAt = Math.max(this.nextLookAt, now + PATIENCE.least);
        this.hasEvent = true;
      } else {
        this.stop = Math.min(this.until, alarms.nextAt, now + LONGEST_RUN);
        this.runStretch();
        this.hooks.poll?.();
      }
    }
  }

  /** Lets time go by in which it does nothing. */
  pass(cycles: number): void {
    this.end += cycles;
    this.idleCycles += cycles;
  }

  /** Has the core look at its interrupts and alarms, once the instruction under way has ended. */
  lookUp(): void {
    this.stop = this.end = this.cycles;
    this.r[LEFT] = 0;
    this.loops.disturb();
  }

  noteModeChange(): void {
    if (this.bus.mpu.isEnabled) this.bus.closePages();
  }

  lockUp(): void {
    this.haltAs('locked-up');
    this.options.onLockUp?.();
  }

  forgetCode(): void {
    this.translator.forget();
    this.lookUp();
  }

  // Translated code calls the rest of the public methods.

  /** Before any other call: which instruction makes it, and what is left at that instruction's end. */
  note(address: number, itState: number, left: number): void {
    const { r } = this;
    r[PC] = address;
    r[IT_STATE] = itState;
    r[LEFT] = left;
  }

  trap(cause: Cause): never {
    throw new Trap(cause);
  }

  divideByZero(): number {
    return this.exceptions.ccr & CCR.DIV_0_TRP ? this.trap('DIVBYZERO') : 0;
  }

  activateFpu(): void {
    this.exceptions.activateFpu();
  }

  readSpecial(number: number): number {
    return this.special.read(number);
  }

  writeSpecial(number: number, value: number): void {
    const hasModeChanged = this.special.write(number, value);
    if (hasModeChanged) this.noteModeChange();
    if (hasModeChanged || this.nvic.pending.length > 0) this.lookUp();
  }

  changeMasks(isPrimask: number, isFaultmask: number, value: number): void {
    if (isPrimask) this.writeSpecial(MASK_NUMBERS.primask, value);
    if (isFaultmask) this.writeSpecial(MASK_NUMBERS.faultmask, value);
  }

  callSupervisor(): void {
    this.exceptions.demand(EXCEPTION.svCall);
  }

  breakpoint(code: number, r0: number, r1: number): number {
    if (code !== SEMIHOSTING || !this.options.semihost) throw new Trap('BKPT');
    this.loops.disturb();
    return this.options.semihost(r0, r1) | 0;
  }

  waitForInterrupt(): void {
    this.sleep('waits-for-interrupt');
  }

  waitForEvent(): void {
    this.loops.disturb();
    if (this.hasEvent) this.hasEvent = false;
    else this.sleep('waits-for-event');
  }

  signalEvent(): void {
    this.hasEvent = true;
  }

  private sleep(halt: Halt): void {
    this.haltAs(halt);
    if (this.sleepsDeeply) this.options.onDeepSleep?.();
  }

  private wake(): boolean {
    const { nvic, special, halt } = this;
    const isForEvent = halt === 'waits-for-event';
    if (!isForEvent && halt !== 'waits-for-interrupt') return false;
    const { next } = nvic;
    const isCalled =
      next !== 0 &&
      nvic.groupPriorityOf(next) < (isForEvent ? special.priority : special.wakingPriority);
    if (!isCalled && !(isForEvent && this.hasEvent)) return false;
    if (isForEvent) this.hasEvent = false;
    this.halt = undefined;
    return true;
  }

  /** Up to `stop`, in which nothing outside the core changes. */
  private runStretch(): void {
    const { stop } = this;
    while (this.cycles < this.stop) {
      if (this.options.skipsWaiting !== false && stop - this.cycles > PATIENCE.least) {
        if (this.cycles >= this.nextLookAt || this.loops.isAtKnownLoop) this.skipWaiting();
        this.execute(this.nextLookAt - this.cycles, false);
      } else this.execute(Infinity, false);
    }
  }

  private readonly stepOnce = (): boolean => this.execute(1, true);
  private readonly runFor = (cycles: number): boolean => this.execute(cycles, false);

  private skipWaiting(): void {
    const period = this.loops.watchTurn(this.stepOnce, this.runFor);
    this.patience = period > 0 ? PATIENCE.least : Math.min(PATIENCE.most, 2 * this.patience);
    if (period > 0) this.pass(period * Math.floor((this.stop - this.cycles) / period));
    this.nextLookAt = this.cycles + this.patience;
  }

  /** For so many cycles, but not beyond `stop`. Says whether the stretch goes on. */
  private execute(cycles: number, isStepping: boolean): boolean {
    const { r, translator } = this;
    const now = this.cycles;
    const left = Math.max(0, Math.min(cycles, this.stop - now));
    this.end = now + left;
    r[LEFT] = left;
    let isShort = isStepping;
    try {
      while (wordOf(r, LEFT) > 0) {
        if (isShort) translator.step();
        else isShort = translator.run();
        if (wordOf(r, PC) >>> 0 >= FIRST_RETURN_CODE && this.special.exception !== 0)
          this.leaveHandler();
      }
    } catch (error) {
      if (!(error instanceof Trap)) throw error;
      this.exceptions.fault(error.reason, error.address);
      this.lookUp();
    }
    return this.cycles < this.stop;
  }

  private leaveHandler(): void {
    this.exceptions.leave();
    this.translator.resumeAt(wordOf(this.r, PC));
    this.lookUp();
    this.end += CYCLES.return;
    this.hasEvent = true;
    if (this.sleepsOnExit && this.special.exception === 0 && this.halt === undefined)
      this.sleep('waits-for-interrupt');
  }
}
