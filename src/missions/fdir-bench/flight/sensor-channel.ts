import { type Microseconds, ms, type Outcome, type Sequence, sleep } from '../../../core/index.js';
import {
  type FlightNode,
  type I2cBus,
  mcp9808,
  MCP9808_CONVERSION_TIME,
  type ParameterSlot,
  type PowerSwitch,
  type Thermometer,
} from '../../../flight/index.js';
import type { ChannelStatus } from '../dictionary.js';

const OFF_TIME = ms(100);
/** The chip sends no checksum, so a larger jump is read again: a flipped bit does not come twice. */
const MOST_JUMP_CELSIUS = 1;

export interface SensorPorts {
  readonly bus: I2cBus;
  readonly power: PowerSwitch;
}

/** One sensor with its bus and switch. It measures and obeys; monitors decide what is done to it. */
export class SensorChannel {
  /** By a monitor. What the operator has disabled is never tried again. */
  private isCondemned = false;
  private readonly thermometer: Thermometer;
  /** From when the chip has a reading to give; infinite while it is off. */
  private readyAt: Microseconds = Infinity;
  private isRestarting = false;

  constructor(
    private readonly node: FlightNode,
    private readonly name: string,
    private readonly ports: SensorPorts,
    private readonly celsius: ParameterSlot<number>,
    private readonly status: ParameterSlot<ChannelStatus>,
    private readonly correction: ParameterSlot<number>,
  ) {
    this.thermometer = mcp9808(ports.bus);
    this.followStatus();
    status.commanded.subscribe(() => {
      if (status.get() !== 'DISABLED') this.isCondemned = false;
      this.followStatus();
    });
  }

  get isSpare(): boolean {
    return this.isCondemned && this.status.get() === 'DISABLED';
  }

  condemn(): void {
    this.isCondemned = true;
  }

  /** A spare has been without power, so it needs no restart. */
  *retry(): Sequence {
    if (this.isSpare) {
      this.isCondemned = false;
      this.status.set('NOMINAL');
      this.followStatus();
    } else yield* this.restart();
  }

  /** While the chip restarts, its last value and status stand, so that monitors go on counting. */
  *sample(): Sequence {
    if (this.node.now() < this.readyAt) return;
    let reading = yield* this.thermometer.read();
    const before = this.celsius.raw - this.correction.raw;
    if (reading.ok && Math.abs(reading.celsius - before) > MOST_JUMP_CELSIUS)
      reading = yield* this.thermometer.read();
    // A command may have switched it off in the middle of the transfer.
    if (this.node.now() < this.readyAt) return;
    if (!reading.ok && this.status.get() === 'NOMINAL')
      this.node.log('warning', `${this.name}: ${reading.problem}`);
    this.status.set(reading.ok ? 'NOMINAL' : 'TIMEOUT');
    this.celsius.set(reading.ok ? reading.celsius + this.correction.raw : NaN);
  }

  /** Asking again during a restart changes nothing, as two monitors may well do at once. */
  *restart(): Sequence<Outcome> {
    if (this.status.get() === 'DISABLED') return 'wrong-state';
    if (this.isRestarting) return undefined;
    this.node.log('info', `${this.name}: power cycle`);
    this.isRestarting = true;
    this.setPower(false);
    yield* sleep(OFF_TIME);
    this.isRestarting = false;
    this.followStatus();
    return undefined;
  }

  private followStatus(): void {
    const status = this.status.get();
    if (status !== 'NOMINAL') this.celsius.set(NaN);
    this.setPower(status !== 'DISABLED' && !this.isRestarting);
  }

  private setPower(on: boolean): void {
    this.ports.power.set(on);
    this.readyAt = on
      ? Math.min(this.readyAt, this.node.now() + MCP9808_CONVERSION_TIME)
      : Infinity;
  }
}
