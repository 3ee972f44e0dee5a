import type { AnalogInput } from '../../hal/ports.js';
import { addMeter } from '../../sim/devices/measurement-faults.js';
import type { Device } from '../../spacecraft/declaration/device.js';
import { between, checkOptions, rule } from '../../spacecraft/declaration/rules.js';
import type { Place } from '../../spacecraft/declaration/site.js';
import { NAMING, type Naming } from '../buses/ports.js';

export interface AnalogInputOptions extends Naming {
  /** At the converter's pin, after any divider: a constant, or what gives the truth. */
  readonly volts: number | ((place: Place) => () => number);
  /** The most that a fault can make of it. 3.3 unless given. */
  readonly fullScaleVolts?: number;
}

const VOLTS = rule(
  'a number of volts, or a function',
  (value) => Number.isFinite(value) || typeof value === 'function',
);

/** A voltage that can stick, jump and drift. A chip's pin takes its signal `volts`. */
export function analogInput(options: AnalogInputOptions): Device<AnalogInput, AnalogInput> {
  const rules = { ...NAMING, volts: VOLTS, fullScaleVolts: between(0.001, 1000) };
  checkOptions('analogInput', options, rules, ['volts']);
  const { name, about = 'A measured voltage', volts, fullScaleVolts: fullScale = 3.3 } = options;
  return {
    kind: 'analog',
    name,
    simulate(place) {
      const { world, name, node } = place;
      const trueVolts = typeof volts === 'function' ? volts(place) : (): number => volts;
      const misread = addMeter(world, { name, about, node, unit: 'V', fullScale });
      return { read: () => misread(trueVolts()) };
    },
    open: (input) => input,
    leads: {
      signals: ['volts'],
      plug: (input) => ({ volts: { signal: 'volts', readVolts: () => input.read() } }),
    },
    take(source, name) {
      const input = source.analogInput(name);
      return () => input;
    },
  };
}
