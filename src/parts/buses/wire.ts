import type { InputPin, OutputPin } from '../../hal/pins.js';
import { Pin } from '../../sim/buses/pin.js';
import type { Device } from '../../spacecraft/declaration/device.js';
import { checkOptions } from '../../spacecraft/declaration/rules.js';
import { NAMING, type Naming } from './ports.js';

/**
 * A plain line with a pull-down, which one node drives and others read. List one and the same `wire()`
 * in the devices of each, under one key. A chip's pin takes its signal `level`.
 */
export function wire(options: Naming = {}): Device<InputPin & OutputPin, Pin> {
  checkOptions('wire', options, NAMING);
  const { name, about = 'A plain line' } = options;
  const declared: Device<InputPin & OutputPin, Pin> = {
    kind: 'wire',
    name,
    simulate: ({ world, site, name }) =>
      site.shared(name, () => {
        const nodes = site.nodesWith(declared).flatMap(({ computers }) => computers);
        return new Pin(world, { name, about, nodes });
      }),
    open(pin, life) {
      // By a lead, so that the reset of a node that only reads leaves the level alone.
      const lead = pin.lead(life);
      return {
        ...pin.input(life),
        set(isHigh) {
          if (!life.isOver) lead.drive?.(isHigh);
        },
      };
    },
    leads: { signals: ['level'], plug: (pin, life) => ({ level: pin.lead(life) }) },
  };
  return declared;
}
