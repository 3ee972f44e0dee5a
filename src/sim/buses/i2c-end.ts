import type { Microseconds } from '../../core/time.js';
import { Timer } from '../../core/timeline.js';
import { Topic } from '../../core/topic.js';
import type { I2cPins } from '../../hal/ports.js';
import type { Lead } from '../lead.js';
import type { World } from '../world.js';
import { CLOCK_RISES, type ClockRole, DATA_CHANGES, DATA_IS_READ } from './i2c-master.js';
import type { I2cNoise } from './i2c-noise.js';
import type { I2cWires } from './i2c-wires.js';

/** One piece of a transfer. The first byte that is sent after a start is an address. */
export type I2cStep =
  | { readonly does: 'start' | 'stop' }
  | { readonly does: 'send'; readonly byte: number }
  | { readonly does: 'receive'; acknowledges(): boolean };

/** A byte that was received, or how another step ended. `lost` is a data line that was low against the master's will. */
export type I2cOutcome = number | 'done' | 'refused' | 'lost';

export const clocksOf = ({ does }: I2cStep): number =>
  does === 'start' || does === 'stop' ? 1 : 9;

/** Yields when to go on, which is never while it waits for the lines to change. */
type Edges<Result> = Generator<Microseconds, Result, void>;

interface Bus {
  readonly world: World;
  readonly wires: I2cWires;
  readonly noise: I2cNoise;
  onStart(): void;
}

/** An I²C bus as a chip's controller meets it. A step's edges are made up for at the end of their time. */
export class I2cEnd {
  /** A line may have another level. */
  readonly changed = new Topic();
  private readonly pull = { pullsData: false, pullsClock: false };
  private readonly timer = new Timer(() => this.goOn());
  private readonly stretch = new Timer(() => {
    this.moveTo(this.bus.world.now);
    this.notice();
  });
  private underWay: { edges: Edges<I2cOutcome>; onEnd(outcome: I2cOutcome): void } | undefined;
  private isStalled = false;
  private isAddressNext = false;
  private address = 0;
  private period: Microseconds = 0;
  /** When the present clock period began. */
  private at: Microseconds = 0;
  private clocksLeft = 0;

  constructor(private readonly bus: Bus) {}

  get isClockHigh(): boolean {
    return this.bus.wires.isClockHigh;
  }

  get isDataHigh(): boolean {
    return this.bus.wires.isDataHigh;
  }

  /** Between its start and its stop, unless it waits for a clock that is held with no end in sight. */
  get isTransferring(): boolean {
    return this.bus.wires.pulls.has(this.pull) && !this.isStalled;
  }

  /** Each is also an open-drain line, for a pin that is driven by hand. */
  leads(pins: I2cPins): Record<'scl' | 'sda', Lead> {
    const both = { end: this, changes: [this.changed] };
    return {
      scl: {
        ...{ ...both, signal: 'scl', read: () => this.isClockHigh },
        drive: (isHigh) => pins.setClock(isHigh !== false),
      },
      sda: {
        ...{ ...both, signal: 'sda', read: () => this.isDataHigh },
        drive: (isHigh) => pins.setData(isHigh !== false),
      },
    };
  }

  /** It keeps the clock low between steps, and waits without limit for one that is held. */
  take(step: I2cStep, period: Microseconds, onEnd: (outcome: I2cOutcome) => void): void {
    const { world, wires } = this.bus;
    if (!wires.pulls.has(this.pull)) this.bus.onStart();
    wires.pulls.add(this.pull);
    [this.period, this.at, this.clocksLeft] = [period, world.now, clocksOf(step)];
    this.underWay = { edges: this.edgesOf(step), onEnd };
    this.wakeAt(this.at + this.clocksLeft * period);
  }

  /** Lets go of both lines wherever it is, which may leave a slave in the middle of a byte. */
  letGo(): void {
    const { world, wires } = this.bus;
    this.underWay = undefined;
    this.wakeAt(Infinity);
    this.pull.pullsData = this.pull.pullsClock = this.isStalled = false;
    if (!wires.pulls.delete(this.pull)) return;
    this.moveTo(world.now);
    wires.isDataInverted = wires.isClockSwallowed = false;
    wires.settle();
    this.notice();
  }

  /** Something has changed what pulls the lines. */
  notice(): void {
    const { world, wires } = this.bus;
    if (this.isStalled && wires.isClockHigh) this.wakeAt(world.now);
    if (wires.stretchEndsAt < Infinity)
      world.timeline.set(this.stretch, Math.max(world.now, Math.ceil(wires.stretchEndsAt)));
    this.changed.publish();
  }

  private wakeAt(at: Microseconds): void {
    const { timeline, now } = this.bus.world;
    if (at === Infinity) timeline.cancel(this.timer);
    else timeline.set(this.timer, Math.max(now, Math.ceil(at)));
  }

  private goOn(): void {
    const { underWay } = this;
    if (!underWay) return;
    const next = underWay.edges.next();
    if (next.done !== true) {
      this.wakeAt(next.value);
      this.notice();
      return;
    }
    const { trace, now } = this.bus.world;
    trace.addNumber(now).addNumber(typeof next.value === 'number' ? next.value : this.address);
    this.underWay = undefined;
    if (next.value === 'lost' || !this.pull.pullsClock) this.letGo();
    else this.notice();
    underWay.onEnd(next.value);
  }

  private *edgesOf(step: I2cStep): Edges<I2cOutcome> {
    const { isAddressNext } = this;
    this.isAddressNext = step.does === 'start';
    if (step.does === 'send') return yield* this.send(step.byte, isAddressNext);
    if (step.does === 'receive') {
      let byte = 0;
      for (let bit = 0; bit < 8; bit++)
        byte = (byte << 1) | Number(yield* this.clock('data', true));
      yield* this.clock('acknowledge', !step.acknowledges());
      return byte;
    }
    if (step.does === 'start') return (yield* this.clock('start', true, false)) ? 'done' : 'lost';
    yield* this.clock('stop', false, true);
    return this.bus.wires.haveBeenHigh ? 'done' : 'lost';
  }

  private *send(byte: number, isAddress: boolean): Edges<I2cOutcome> {
    if (isAddress) this.address = byte >> 1;
    this.bus.world.trace.addNumber(byte);
    for (let bit = 7; bit >= 0; bit--) {
      const level = ((byte >> bit) & 1) === 1;
      const role = isAddress ? (bit > 0 ? 'address' : 'direction') : 'data';
      if (!(yield* this.clock(role, level)) && level) return 'lost';
    }
    return (yield* this.clock('acknowledge', true)) ? 'refused' : 'done';
  }

  /** One period, as in `I2cMaster`. It returns the level of the data line. */
  private *clock(role: ClockRole, before: boolean, after = before): Edges<boolean> {
    const { pull, period } = this;
    const { wires } = this.bus;
    const noise = this.bus.noise.disturbing(this.address)(role);
    const setData = (level: boolean): void => {
      pull.pullsData = !level;
      wires.isDataInverted = noise === 'flip' && (before === after || !level);
      wires.settle();
    };
    this.moveTo(this.at + DATA_CHANGES * period);
    wires.isClockSwallowed = noise === 'miss';
    setData(before);
    this.moveTo(this.at + CLOCK_RISES * period);
    pull.pullsClock = false;
    wires.settle();
    if (wires.isClockPulled) yield* this.awaitClock();
    this.moveTo(this.at + DATA_IS_READ * period);
    const seen = wires.isDataHigh;
    wires.haveBeenHigh = false;
    if (role === 'start' && !seen) return false;
    setData(after);
    this.moveTo((this.at += period));
    this.clocksLeft--;
    pull.pullsClock = role !== 'stop';
    wires.settle();
    wires.isDataInverted = wires.isClockSwallowed = false;
    wires.settle();
    return seen;
  }

  private *awaitClock(): Edges<void> {
    const { world, wires } = this.bus;
    wires.isClockSwallowed = false;
    while (wires.isClockPulled) {
      let risesAt = wires.stretchEndsAt;
      if (risesAt === Infinity) {
        this.isStalled = true;
        yield Infinity;
        this.isStalled = false;
        risesAt = world.now;
      }
      this.at = risesAt - CLOCK_RISES * this.period;
      yield this.at + this.clocksLeft * this.period;
      this.moveTo(risesAt);
    }
  }

  /** A fault in the middle of a step has already brought the lines further. */
  private moveTo(at: Microseconds): void {
    const { world, wires } = this.bus;
    wires.moveTo(Math.max(wires.at, Math.min(at, world.now)));
  }
}
