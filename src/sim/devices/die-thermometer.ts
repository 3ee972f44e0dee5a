import type { AnalogInput } from '../../hal/ports.js';
import type { World } from '../world.js';
import { addMeasurementFaults, THERMOMETER } from './measurement-faults.js';

const LARGEST_BIAS_CELSIUS = 0.5;
const NOISE_CELSIUS = 0.15;

/** The sensor inside a processor: calibrated, but coarser than a proper one. */
export function dieThermometer(
  world: World,
  options: { name: string; node: string; trueCelsius: () => number },
): AnalogInput {
  const { name, node, trueCelsius } = options;
  const part = world.addPart({
    name,
    kind: 'device',
    about: 'The processor’s own thermometer',
    connectedTo: [node],
  });
  const misread = addMeasurementFaults(world, part, THERMOMETER);
  const random = world.random(name);
  const bias = random.between(-LARGEST_BIAS_CELSIUS, LARGEST_BIAS_CELSIUS);
  return { read: () => misread(trueCelsius() + bias + random.noise(NOISE_CELSIUS)) };
}
