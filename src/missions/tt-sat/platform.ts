import { bounded, f64, noted } from '../../core/index.js';
import type { AnalogInput, I2cBus, Switched, Timetable } from '../../flight/index.js';
import {
  addSwitchFor,
  type DeviceOptions,
  dieThermometer,
  I2cLines,
  type Life,
  type LoadSwitch,
  type PoweredDevice,
  type Processor,
  type Supply,
  TaskClock,
  type TaskCost,
  Tc74Chip,
  type World,
} from '../../sim/index.js';
import type { UpsatPlatform } from '../../upsat-bus/index.js';
import { NODE_RAILS } from './eps/dictionary.js';

/** Gives a processor its tick and cycle counter, and the fault that makes it draw too much. */
export function addTicks<Name extends string>(
  { world, rails }: UpsatPlatform,
  { part }: Processor,
  table: Timetable<Name>,
  costs: Readonly<Record<Name, TaskCost>>,
): TaskClock<Name> {
  const rail = NODE_RAILS.find((name) => name === part.name);
  if (rail) {
    const overcurrent = part.addFault('overcurrent', {
      about: 'A partial latch-up draws more, yet too little to trip the rail',
      kind: 'latch-up',
      args: { watts: noted(bounded(f64, { min: 0, max: 5 }), { unit: 'W', default: '2' }) },
      until: 'power-cycle',
    });
    rails[rail].addLoad(() => overcurrent.active?.watts ?? 0);
  }
  return new TaskClock(world, { part, table, costs });
}

export function addCpuThermometer({ world, structure }: UpsatPlatform, node: string): AnalogInput {
  return dieThermometer(world, {
    name: `${node}-sensor`,
    node,
    trueCelsius: () => structure.celsius,
  });
}

/** A device behind a switch of its own, which opens when its node resets. */
export class Unit<Device extends PoweredDevice> {
  readonly supply: LoadSwitch;
  readonly device: Device;

  constructor(
    world: World,
    { name, node, upstream }: { name: string; node: string; upstream: Supply },
    build: (options: DeviceOptions) => Device,
  ) {
    this.supply = addSwitchFor(world, name, { node, upstream });
    this.device = build({ name, node, supply: this.supply });
    this.supply.addLoad(() => this.device.powerW);
  }

  port<Port>(this: Unit<PoweredDevice & { port(life: Life): Port }>, life: Life): Switched<Port> {
    return { device: this.device.port(life), power: this.supply.port(life) };
  }
}

/** A TC74 on the frame, alone on its bus. */
export function addTc74(
  { world, structure }: UpsatPlatform,
  options: DeviceOptions,
): PoweredDevice & { port(life: Life): I2cBus } {
  const { name, node } = options;
  const bus = new I2cLines(world, { name: `${name}-i2c`, about: `The I²C bus of ${name}`, node });
  const chip = new Tc74Chip(world, { ...options, bus, trueCelsius: () => structure.celsius });
  return Object.assign(chip, { port: (life: Life) => bus.port(life) });
}
