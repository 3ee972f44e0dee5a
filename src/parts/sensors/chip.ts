import type { PowerSwitch } from '../../hal/ports.js';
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

/** A chip on a bus, behind a switch. Its driver is the same in the simulator and on Linux. */
export function chip<Bus, Port, Model>(
  busKind: 'i2c' | 'spi',
  options: ChipOptions & { readonly address: number },
  sides: {
    simulate(place: Place): Model;
    drive(bus: Bus, power: PowerSwitch): Port;
  },
): Device<Port, Model> {
  const open = ({ bus, supply }: OpenPorts): Port => sides.drive(bus as Bus, supply as PowerSwitch);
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
