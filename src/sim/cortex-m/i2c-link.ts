import type { Microseconds } from '../../core/time.js';
import { clocksOf, I2cEnd, type I2cOutcome, type I2cStep } from '../buses/i2c-end.js';
import type { Alarm } from './chip-clock.js';
import type { Socket } from './peripheral.js';

const ON_NO_BUS = { start: 'done', stop: 'done', send: 'refused', receive: 0xff } as const;

/** What an I²C master does on its SCL and SDA pins. Pins that lead nowhere are a bus with no slave. */
export class I2cLink {
  /** From when a line is low, until a stop. */
  isBusBusy = false;
  private readonly ended: Alarm;
  private bus: I2cEnd | undefined;
  private underWay: { outcome: I2cOutcome; onEnd(outcome: I2cOutcome): void } | undefined;
  private isStopNext = false;

  /** `onChange` is told when `isBusBusy` may have changed. */
  constructor(
    private readonly socket: Socket,
    private readonly onChange: () => void,
  ) {
    this.ended = socket.alarm(() => {
      const { underWay } = this;
      this.underWay = undefined;
      underWay?.onEnd(underWay.outcome);
    });
    for (const { signal, end } of socket.pins.leads.values()) {
      if (signal !== 'scl' || !(end instanceof I2cEnd)) continue;
      socket.listen(end.changed, () => {
        this.watch();
        onChange();
      });
    }
    socket.listen(socket.pins.rerouted, () => this.connect() && onChange());
    this.connect();
  }

  get isWorking(): boolean {
    return this.underWay !== undefined;
  }

  take(step: I2cStep, period: Microseconds, onEnd: (outcome: I2cOutcome) => void): void {
    const { socket, bus, ended } = this;
    const underWay: I2cLink['underWay'] = { outcome: ON_NO_BUS[step.does], onEnd };
    this.underWay = underWay;
    if (!bus) {
      ended.set(socket.now + clocksOf(step) * period);
      return;
    }
    socket.outside(() =>
      bus.take(step, period, (outcome) => {
        if (this.underWay !== underWay) return;
        underWay.outcome = outcome;
        if (step.does === 'stop' && outcome === 'done') this.forgetBusy();
        // By an alarm, so that a peripheral which hangs does not hear of it.
        ended.set(socket.now);
      }),
    );
  }

  /** At a reset of its peripheral. */
  end(): void {
    const { bus } = this;
    if (bus) this.socket.outside(() => bus.letGo());
  }

  /** Drops the step under way, and lets go of the lines. */
  abandon(): void {
    const { bus } = this;
    this.underWay = undefined;
    this.ended.set(Infinity);
    if (!bus) return;
    const wasOwn = bus.isTransferring;
    this.socket.outside(() => bus.letGo());
    if (wasOwn) this.forgetBusyLater();
  }

  /** As at a reset: the bus is busy only if a line is low now. */
  forgetBusy(): void {
    this.isBusBusy = this.isStopNext = false;
    this.watch();
  }

  /** Once the chip's own pins have let go of the lines. */
  private forgetBusyLater(): void {
    this.socket.outside(() => {
      this.forgetBusy();
      this.onChange();
    });
  }

  private watch(): void {
    const { isClockHigh = true, isDataHigh = true } = this.bus ?? {};
    if (!isClockHigh || !isDataHigh) this.isBusBusy = true;
    else if (this.isStopNext) this.isBusBusy = false;
    this.isStopNext = isClockHigh && !isDataHigh;
  }

  /** True if its pins now lead elsewhere. */
  private connect(): boolean {
    const { socket, bus: left } = this;
    const clocked = socket.endAt('SCL', 'scl', I2cEnd);
    const bus = socket.endAt('SDA', 'sda', I2cEnd) === clocked ? clocked : undefined;
    if (bus === left) return false;
    if (left) socket.outside(() => left.letGo());
    if (left && this.underWay) this.ended.set(socket.now);
    this.bus = bus;
    this.isBusBusy = false;
    this.forgetBusyLater();
    return true;
  }
}
