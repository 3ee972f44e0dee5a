// A node's own buses, lines and switches. Each has the name of its key, unless it is given one.
import { InputError } from '../../core/errors.js';
import { I2cDriver } from '../../flight/drivers/i2c.js';
import type { I2cBus, PowerSwitch, Uart } from '../../hal/ports.js';
import type { SpiBus } from '../../hal/spi.js';
import { I2cLines } from '../../sim/buses/i2c.js';
import { SerialLine } from '../../sim/buses/serial-line.js';
import { SPI_SIGNALS, SpiLines } from '../../sim/buses/spi.js';
import { LoadSwitch } from '../../sim/devices/power-switch.js';
import type { Device } from '../../spacecraft/declaration/device.js';
import type { NodeOutline } from '../../spacecraft/declaration/outline.js';
import {
  between,
  checkOptions,
  FLAG,
  type Rules,
  TEXT,
} from '../../spacecraft/declaration/rules.js';

export interface Naming {
  /** Of its simulated part, and so of its faults. */
  readonly name?: string;
  readonly about?: string;
}

export const NAMING: Rules<Naming> = { name: TEXT, about: TEXT };

/** Flight code gets it through the driver that frees a held bus. */
export function i2c(
  options: Naming & { readonly clockHz?: number } = {},
): Device<I2cBus, I2cLines> {
  checkOptions('i2c', options, { ...NAMING, clockHz: between(1000, 5e6) });
  const { name, about = 'An I²C bus', clockHz } = options;
  return {
    kind: 'i2c',
    name,
    simulate: ({ world, name, node }) => new I2cLines(world, { name, about, node, clockHz }),
    open: (lines, life) => new I2cDriver(lines.port(life)),
    leads: { signals: ['scl', 'sda'], plug: (lines, life) => lines.leads(life) },
    take(source, name) {
      const bus = source.i2c(name);
      return () => new I2cDriver(bus);
    },
  };
}

export function spi(options: Naming = {}): Device<SpiBus, SpiLines> {
  checkOptions('spi', options, NAMING);
  const { name, about = 'An SPI bus' } = options;
  return {
    kind: 'spi',
    name,
    simulate: ({ world, name, node }) => new SpiLines(world, { name, about, node }),
    open: (lines, life) => lines.port(life),
    leads: { signals: SPI_SIGNALS, plug: (lines, life) => lines.leads(life) },
  };
}

interface UartModel {
  readonly line: SerialLine;
  /** The second node that lists it. */
  readonly far: NodeOutline | undefined;
}

/** To join two nodes, list one and the same `uart()` in the devices of both, under one key. */
export function uart(options: Naming & { readonly baud: number }): Device<Uart, UartModel> {
  checkOptions('uart', options, { ...NAMING, baud: between(50, 1e8) }, ['baud']);
  const { name, about = 'A UART', baud } = options;
  const declared: Device<Uart, UartModel> = {
    kind: 'uart',
    name,
    simulate: ({ world, site, name, node }) =>
      site.shared(name, () => {
        const [, far, third] = site.nodesWith(declared);
        if (third) throw new InputError(`a UART has two ends, and ${third.name} is a third`);
        return {
          far,
          line: new SerialLine(world, { name, about, node, farNode: far?.computers[0], baud }),
        };
      }),
    open: ({ line, far }, life, { computer }) =>
      far?.computers.includes(computer) === true ? line.farPort(life) : line.port(life),
    leads: {
      signals: ['tx', 'rx'],
      plug: ({ line, far }, life, { computer }) =>
        line.leads(life, far?.computers.includes(computer) === true ? 'far' : 'near'),
    },
    take(source, name) {
      const port = source.serial(name, baud);
      return () => port;
    },
  };
  return declared;
}

export interface SwitchOptions extends Naming {
  /** Another switch of the node, or a channel of the EPS. The node's own supply, unless given. */
  readonly supply?: string;
  /** True to keep its state through a reset of the node. Others open. */
  readonly isLatching?: boolean;
}

/** A load switch that trips on a short or a latch-up. */
export function powerSwitch(options: SwitchOptions = {}): Device<PowerSwitch, LoadSwitch> {
  checkOptions('powerSwitch', options, { ...NAMING, supply: TEXT, isLatching: FLAG });
  const { name, about = 'A load switch', supply, isLatching } = options;
  return {
    kind: 'switch',
    name,
    wire: () => ({ supply }),
    simulate({ world, name, node, nodeSupply, wiring }) {
      const upstream = supply === undefined ? nodeSupply : wiring.supply();
      return new LoadSwitch(world, { name, about, node, upstream, isLatching });
    },
    open: (model, life) => model.port(life),
    leads: { signals: ['on', 'off', 'tripped'], plug: (model, life) => model.leads(life) },
    take(source, name) {
      const port = source.powerSwitch(name);
      return () => port;
    },
  };
}
