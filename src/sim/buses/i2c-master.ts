import { type Microseconds, ms } from '../../core/time.js';
import type { I2cStatus } from '../../hal/ports.js';
import type { I2cWires, Pull } from './i2c-wires.js';

/** What one clock period of a transfer carries. */
export type ClockRole = 'start' | 'address' | 'direction' | 'acknowledge' | 'data' | 'stop';

/** What noise does to the next clock period, if anything. */
export type Disturb = (role: ClockRole) => 'flip' | 'miss' | undefined;

export interface I2cRequest {
  readonly address: number;
  readonly write: Uint8Array;
  readonly read: Uint8Array;
  readonly startedAt: Microseconds;
  /** It gives up rather than begin a clock period that would end later than this many. */
  readonly mostClocks: number;
}

/** Yields the time of its next step, in clock periods from the start. */
type Steps<Result = void> = Generator<number, Result, void>;

/** When things happen within a period, which begins and ends with the clock falling. */
export const DATA_CHANGES = 0.2;
export const CLOCK_RISES = 0.5;
export const DATA_IS_READ = 0.8;
/** How often it looks at a clock that is held with no end in sight. */
const HELD_CLOCK_POLL = ms(1);
const SLACK = 1e-6;

class GivingUp extends Error {
  constructor(readonly status: I2cStatus) {
    super(status);
  }
}

/** How many whole periods a master waits for a clock that is low for `duration` from its fall. */
export function stretchClocks(duration: Microseconds, period: Microseconds): number {
  return Math.max(0, Math.ceil(duration / period - CLOCK_RISES - SLACK));
}

/** A master's controller, making one transfer edge by edge. It is alone, so it does not arbitrate. */
export class I2cMaster implements Pull {
  pullsData = false;
  pullsClock = false;
  /** Set once it has ended. */
  status: I2cStatus | undefined;
  private readonly steps: Steps<I2cStatus> = this.transfer();
  private nextStep = 0;
  private clocks = 0;
  private isAdvancing = false;

  constructor(
    private readonly wires: I2cWires,
    private readonly request: I2cRequest,
    private readonly period: Microseconds,
    private readonly disturb?: Disturb,
  ) {
    wires.pulls.add(this);
  }

  /** The end of the period that it is in: the earliest at which it can be over. */
  get periodEndsAt(): Microseconds {
    return this.request.startedAt + Math.ceil(Math.ceil(this.nextStep) * this.period - SLACK);
  }

  /** Takes every step up to `now`. False if called by something that one of its steps set off. */
  advanceTo(now: Microseconds): boolean {
    if (this.isAdvancing) return false;
    const { startedAt } = this.request;
    this.isAdvancing = true;
    try {
      while (!this.status && this.nextStep * this.period - SLACK <= now - startedAt) {
        this.wires.moveTo(startedAt + this.nextStep * this.period);
        const step = this.steps.next();
        if (step.done === true) this.end(step.value);
        else this.nextStep = step.value;
      }
    } catch (error) {
      this.end(error instanceof GivingUp ? error.status : 'timeout');
      if (!(error instanceof GivingUp)) throw error;
    } finally {
      this.isAdvancing = false;
    }
    return true;
  }

  /** Lets go of both lines wherever it is, which may leave a slave in the middle of a byte. */
  end(status: I2cStatus): void {
    const { wires } = this;
    this.status ??= status;
    wires.pulls.delete(this);
    wires.isDataInverted = wires.isClockSwallowed = false;
    wires.settle();
  }

  private *transfer(): Steps<I2cStatus> {
    const isAcknowledged = yield* this.exchange();
    yield* this.clock('stop', false, true);
    if (!this.wires.haveBeenHigh) return 'lines-held-low';
    return isAcknowledged ? 'ok' : 'no-acknowledge';
  }

  private *exchange(): Steps<boolean> {
    const { write, read } = this.request;
    if (write.length > 0 || read.length === 0) {
      if (!(yield* this.call(false))) return false;
      for (const byte of write) {
        yield* this.bits('data', byte, 8);
        if (yield* this.bits('acknowledge', 1, 1)) return false;
      }
    }
    if (read.length > 0 && !(yield* this.call(true))) return false;
    for (let index = 0; index < read.length; index++) {
      read[index] = yield* this.bits('data', 0xff, 8);
      yield* this.bits('acknowledge', index === read.length - 1 ? 1 : 0, 1);
    }
    return true;
  }

  private *call(isReading: boolean): Steps<boolean> {
    if (!(yield* this.clock('start', true, false))) throw new GivingUp('lines-held-low');
    yield* this.bits('address', this.request.address, 7);
    yield* this.bits('direction', Number(isReading), 1);
    return (yield* this.bits('acknowledge', 1, 1)) === 0;
  }

  /** Sends the low `count` bits, and returns what was on the line. To listen is to send ones. */
  private *bits(role: ClockRole, value: number, count: number): Steps<number> {
    let seen = 0;
    for (let bit = count - 1; bit >= 0; bit--) {
      const level = ((value >> bit) & 1) === 1;
      seen = (seen << 1) | Number(yield* this.clock(role, level, level));
    }
    return seen;
  }

  /** One period. The data line goes from `before` to `after` while the clock is high. */
  private *clock(role: ClockRole, before: boolean, after: boolean): Steps<boolean> {
    const { wires } = this;
    if (this.clocks >= this.request.mostClocks) throw new GivingUp('timeout');
    const noise = this.disturb?.(role);
    const setData = (level: boolean): void => {
      this.pullsData = !level;
      // A start or stop is flipped by undoing its low half, so that there is no edge.
      wires.isDataInverted = noise === 'flip' && (before === after || !level);
      wires.settle();
    };
    yield this.clocks + DATA_CHANGES;
    wires.isClockSwallowed = noise === 'miss';
    setData(before);
    yield this.clocks + CLOCK_RISES;
    this.pullsClock = false;
    wires.settle();
    if (wires.isClockPulled) yield* this.awaitClock();
    yield this.clocks + DATA_IS_READ;
    const seen = wires.isDataHigh;
    const isRefused = role === 'start' && !seen;
    wires.haveBeenHigh = false;
    if (role === 'stop') wires.isClockSwallowed = false;
    setData(after || isRefused);
    yield ++this.clocks;
    this.pullsClock = role !== 'stop' && !isRefused;
    wires.settle();
    return seen;
  }

  private *awaitClock(): Steps {
    const { wires, period } = this;
    const { mostClocks } = this.request;
    while (wires.isClockPulled) {
      const wait = Math.min(wires.stretchEndsAt - wires.at, HELD_CLOCK_POLL);
      this.clocks += Math.max(1, Math.ceil(wait / period - SLACK));
      if (this.clocks >= mostClocks) {
        yield mostClocks;
        throw new GivingUp('timeout');
      }
      yield this.clocks + CLOCK_RISES;
    }
  }
}
