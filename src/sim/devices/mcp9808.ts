import { uint16At } from '../../core/bytes.js';
import type { Random } from '../../core/random.js';
import { type Microseconds, ms } from '../../core/time.js';
import type { I2cLines, I2cTarget } from '../buses/i2c.js';
import type { Fault, Part } from '../part.js';
import type { World } from '../world.js';
import type { LoadSwitch } from './power-switch.js';
import { addMeasurementFaults, type Misreading, THERMOMETER } from './measurement-faults.js';

const REGISTER = {
  config: 1,
  upper: 2,
  lower: 3,
  critical: 4,
  temperature: 5,
  maker: 6,
  device: 7,
  resolution: 8,
};
const SHUTDOWN = 0x100;
const CRITICAL_LOCK = 0x80;
const WINDOW_LOCK = 0x40;
const CONVERSION_TIMES: readonly Microseconds[] = [ms(30), ms(65), ms(130), ms(250)];
const NOISE_CELSIUS = 0.04;

const sixteenthsIn = (register: number): number => (register << 19) >> 19;

interface Mcp9808Options {
  readonly name: string;
  readonly about: string;
  readonly bus: I2cLines;
  readonly supply: LoadSwitch;
  readonly address?: number;
  readonly trueCelsius: () => number;
}

/** Microchip's I²C thermometer, register by register. Its alert pin is not modelled. */
export class Mcp9808Chip implements I2cTarget {
  readonly part: Part;
  private readonly registers = new Uint16Array(9);
  private readonly random: Random;
  private readonly misread: Misreading;
  private readonly hang: Fault;
  private readonly dead: Fault;
  private readonly frozen: Fault;
  private readonly wrongId: Fault;
  private pointer = 0;
  private nextConversionAt: Microseconds = 0;

  constructor(
    private readonly world: World,
    private readonly options: Mcp9808Options,
  ) {
    const { name, about, bus, supply, address = 0x18 } = options;
    const connectedTo = [bus.part.name, supply.part.name];
    const powerLost = supply.powerCycled;
    const part = world.addPart({
      name,
      kind: 'device',
      about,
      connectedTo,
      isPowered: () => supply.isOn,
      powerLost,
    });
    this.part = part;
    this.hang = part.addFault('hang', {
      about: 'It stops answering',
      kind: 'hang',
      until: 'power-cycle',
    });
    this.dead = part.addFault('dead', { about: 'It stops answering for good' });
    part.addFault('short', {
      about: 'It shorts its supply, and trips the switch',
      onStart: () => supply.setShorted(true),
      onEnd: () => supply.setShorted(false),
    });
    this.misread = addMeasurementFaults(world, part, THERMOMETER);
    this.frozen = part.addFault('frozen', {
      about: 'It answers, but converts no more',
      kind: 'measurement',
      until: 'power-cycle',
    });
    this.wrongId = part.addFault('wrong-id', { about: 'Its manufacturer id reads wrong' });
    this.random = world.random(name);
    supply.powerGained.subscribe(() => this.powerUp());
    bus.attach(address, this);
    world.truth.set(`${name}.powered`, {
      about: `Whether ${name} has power`,
      read: () => supply.isOn,
    });
  }

  acknowledges(): boolean {
    return this.options.supply.isOn && !this.hang.active && !this.dead.active;
  }

  write(bytes: Uint8Array): void {
    this.convert();
    this.pointer = (bytes[0] ?? 0) & 0x0f;
    if (this.pointer === REGISTER.resolution && bytes.length > 1)
      this.registers[this.pointer] = (bytes[1] ?? 0) & 3;
    else if (bytes.length > 2) this.store(uint16At(bytes, 1));
  }

  read(into: Uint8Array): void {
    this.convert();
    const word = this.load();
    into[0] = word >> 8;
    if (into.length > 1) into[1] = word;
  }

  private register(index: number): number {
    return this.registers[index] ?? 0;
  }

  private get conversionTime(): Microseconds {
    return CONVERSION_TIMES[this.register(REGISTER.resolution)] ?? 0;
  }

  private powerUp(): void {
    this.registers.set([0, 0, 0, 0, 0, 0, 0x0054, 0x0400, 3]);
    this.pointer = 0;
    this.nextConversionAt = this.world.now + this.conversionTime;
  }

  private load(): number {
    const value = this.register(this.pointer);
    if (this.pointer === REGISTER.resolution) return (value << 8) | 0xff;
    if (this.pointer === REGISTER.maker && this.wrongId.active) return ~value & 0xffff;
    if (this.pointer !== REGISTER.temperature) return value;
    const above = (limit: number): number =>
      sixteenthsIn(value) - sixteenthsIn(this.register(limit));
    const flags =
      (above(REGISTER.critical) >= 0 ? 4 : 0) |
      (above(REGISTER.upper) > 0 ? 2 : 0) |
      (above(REGISTER.lower) < 0 ? 1 : 0);
    return (flags << 13) | value;
  }

  private store(word: number): void {
    const { pointer } = this;
    const locks = this.register(REGISTER.config) & (CRITICAL_LOCK | WINDOW_LOCK);
    const lock = pointer === REGISTER.critical ? CRITICAL_LOCK : WINDOW_LOCK;
    if (pointer === REGISTER.config) this.registers[pointer] = (word & 0x07cf) | locks;
    else if (pointer >= REGISTER.upper && pointer <= REGISTER.critical && !(locks & lock)) {
      this.registers[pointer] = word & 0x1ffc;
    }
  }

  /** Conversions cost nothing until someone looks: the latest is made up for then. */
  private convert(): void {
    const late = this.world.now - this.nextConversionAt;
    if (late < 0) return;
    this.nextConversionAt = this.world.now - (late % this.conversionTime) + this.conversionTime;
    if (this.register(REGISTER.config) & SHUTDOWN || this.frozen.active) return;
    const celsius = this.misread(this.options.trueCelsius() + this.random.noise(NOISE_CELSIUS));
    const step = 8 >> this.register(REGISTER.resolution);
    const sixteenths = Math.min(
      4096 - step,
      Math.max(-4096, Math.round((celsius * 16) / step) * step),
    );
    this.registers[REGISTER.temperature] = sixteenths & 0x1fff;
  }
}
