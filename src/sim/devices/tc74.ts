import { type Microseconds, ms } from '../../core/time.js';
import { TC74_ADDRESS } from '../../flight/drivers/tc74.js';
import type { I2cLines, I2cTarget } from '../buses/i2c.js';
import type { World } from '../world.js';
import { type DeviceOptions, PoweredDevice } from './powered-device.js';
import { addMeasurementFaults, THERMOMETER } from './measurement-faults.js';

const CONFIGURATION = 1;
const [STANDBY, DATA_READY] = [0x80, 0x40];
const FIRST_CONVERSION = ms(250);
const RANGE_CELSIUS = { least: -65, most: 127 };
const LARGEST_BIAS_CELSIUS = 1.5;

interface Tc74Options extends DeviceOptions {
  readonly bus: I2cLines;
  readonly trueCelsius: () => number;
}

/** Microchip's I²C thermometer: a register of whole degrees, and one of configuration. */
export class Tc74Chip extends PoweredDevice implements I2cTarget {
  private readonly measure: () => number;
  private pointer = 0;
  private celsius = 0;
  /** Infinite in standby. */
  private readyAt: Microseconds = FIRST_CONVERSION;

  constructor(
    private readonly world: World,
    options: Tc74Options,
  ) {
    super(world, options, { about: 'A TC74 thermometer', idlePowerW: 0.001 });
    const { name, bus, supply, trueCelsius } = options;
    const misread = addMeasurementFaults(world, this.part, THERMOMETER);
    const bias = world.random(name).between(-LARGEST_BIAS_CELSIUS, LARGEST_BIAS_CELSIUS);
    const { least, most } = RANGE_CELSIUS;
    this.measure = () => Math.min(most, Math.max(least, Math.round(misread(trueCelsius() + bias))));
    supply.powerGained.subscribe(() => {
      this.pointer = this.celsius = 0;
      this.readyAt = world.now + FIRST_CONVERSION;
    });
    bus.attach(TC74_ADDRESS, this);
  }

  acknowledges(): boolean {
    return this.isWorking;
  }

  write([pointer = 0, value]: Uint8Array): void {
    this.pointer = pointer;
    if (pointer !== CONFIGURATION || value === undefined) return;
    const wakesAt = Math.min(this.readyAt, this.world.now + FIRST_CONVERSION);
    this.readyAt = value & STANDBY ? Infinity : wakesAt;
  }

  read(into: Uint8Array): void {
    const isReady = this.world.now >= this.readyAt;
    if (this.pointer === CONFIGURATION)
      into.fill(isReady ? DATA_READY : this.readyAt === Infinity ? STANDBY : 0);
    else into.fill(isReady ? (this.celsius = this.measure()) : this.celsius);
  }
}
