import type { I2cBus, PowerSwitch } from '../../hal/ports.js';
import type { SpiBus } from '../../hal/spi.js';
import type { Device, OpenPorts } from '../../spacecraft/declaration/device.js';
import type { Place } from '../../spacecraft/declaration/site.js';
import { i2c, NAMING, type Naming, powerSwitch, spi } from '../buses/ports.js';
import { type Rules, TEXT } from '../../spacecraft/declaration/rules.js';

export interface ChipOptions extends Naming {
  /** The key of one of the node's buses. Unless given, the one that it then gets: `i2c` or `spi`. */
  readonly bus?: string;
  /** The key of one of the node's switches. Unless given, it gets one of its own. */
  readonly supply?: string;
}

export const CHIP: Rules<ChipOptions> = { ...NAMING, bus: TEXT, supply: TEXT };

interface Buses {
  readonly i2c: I2cBus;
  readonly spi: SpiBus;
}

/** A chip on a bus, behind a switch. Its driver is the same in the simulator and on Linux. */
export function chip<Kind extends keyof Buses, Port, Model>(
  busKind: Kind,
  options: ChipOptions & { readonly address: number },
  sides: {
    simulate(place: Place): Model;
    drive(bus: Buses[Kind], power: PowerSwitch): Port;
  },
): Device<Port, Model> {
  const open = ({ bus, supply }: OpenPorts): Port =>
    sides.drive(bus as Buses[Kind], supply as PowerSwitch);
  return {
    kind: 'chip',
    name: options.name,
    wire(key, node) {
      const { name = key, bus = busKind, supply = `${key}Switch`, address } = options;
      const implied = {
        ...(options.bus === undefined && {
          [bus]: { i2c, spi }[busKind]({ name: `${node}-${busKind}` }),
        }),
        ...(options.supply === undefined && {
          [supply]: powerSwitch({ name: `${name}-switch`, about: `The supply of ${name}` }),
        }),
      };
      return { busKind, bus, supply, address, implied };
    },
    simulate: (place) => sides.simulate(place),
    open: (_, __, ports) => open(ports),
    take: () => open,
  };
}
