import type { AnalogInput } from '../../hal/ports.js';
import type { LoadSwitch } from '../devices/power-switch.js';
import { addMeasurementFaults, THERMOMETER } from '../devices/measurement-faults.js';
import type { World } from '../world.js';
import type { ThermalMass } from './network.js';

const NOISE_CELSIUS = 0.05;
/** What the converter's full scale stands for, which is what a broken wire reads. */
const OPEN_CIRCUIT_CELSIUS = -100;

export function addHeater(
  world: World,
  options: { name: string; about: string; supply: LoadSwitch; mass: ThermalMass; watts: number },
): void {
  const { name, about, supply, mass, watts } = options;
  const part = world.addPart({
    name,
    kind: 'device',
    about,
    connectedTo: [supply.part.name],
    isPowered: () => supply.isOn,
  });
  const open = part.addFault('open', { about: 'Its element is broken' });
  const drawn = (): number => (supply.isOn && !open.active ? watts : 0);
  supply.addLoad(drawn);
  mass.heatSources.push(drawn);
}

export function addThermistor(
  world: World,
  options: { name: string; about: string; node: string; mass: ThermalMass },
): AnalogInput {
  const { name, about, node, mass } = options;
  const part = world.addPart({ name, kind: 'device', about, connectedTo: [node] });
  const open = part.addFault('open', { about: 'Its wire is broken', kind: 'measurement' });
  const misread = addMeasurementFaults(world, part, THERMOMETER);
  const random = world.random(name);
  return {
    read: () =>
      open.active ? OPEN_CIRCUIT_CELSIUS : misread(mass.celsius + random.noise(NOISE_CELSIUS)),
  };
}
