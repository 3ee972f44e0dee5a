import { recordOf, seconds, toSeconds } from '../../../core/index.js';
import {
  addAttitudeHardware,
  addSwitchFor,
  dieThermometer,
  GpsDevice,
  type Processor,
  TWO_UNIT,
} from '../../../sim/index.js';
import { UNITS } from '../../../upsat-bus/flight/index.js';
import { addComputer, type UpsatPlatform } from '../../../upsat-bus/index.js';
import { bootAdcs } from './flight/boot.js';

const node = 'adcs';
const BOARD_WATTS = 0.15;
/** The coils are pulsed, so their power is taken as a mean over this long. */
const COIL_METERING = seconds(10);

export function addAdcs({
  world,
  setup,
  space,
  station,
  rails,
  lines,
  structure,
}: UpsatPlatform): Processor {
  // They latch, so that the wheel keeps its speed through a reset.
  const wiring = { node, upstream: rails.adcs, isLatching: true };
  const supplies = recordOf(UNITS, (name) => addSwitchFor(world, name, wiring));
  const devices = addAttitudeHardware(world, space, {
    node,
    supplyOf: (name) => supplies[name === 'torquers' || name === 'wheel' ? 'torquers' : 'sensors'],
  });
  const gps = new GpsDevice(world, space, { name: 'gps', node, supply: supplies.gps });
  const trueCelsius = (): number => structure.celsius;
  const thermometer = dieThermometer(world, { name: 'adcs-sensor', node, trueCelsius });
  let coils = { joules: 0, watts: 0 };
  world.timeline.every(COIL_METERING, () => {
    const joules = devices.coilEnergyJ();
    coils = { joules, watts: (joules - coils.joules) / toSeconds(COIL_METERING) };
  });
  rails.adcs.addLoad(() => devices.steadyPowerW() + coils.watts + gps.powerW);
  const { elements } = space.orbit;
  const settings = { inertiaKgM2: TWO_UNIT.inertiaKgM2, station, elements };
  return addComputer(world, {
    name: node,
    about: 'The attitude controller',
    supply: rails.adcs,
    watts: BOARD_WATTS,
    boot(board, life) {
      const switches = recordOf(UNITS, (name) => supplies[name].port(life));
      const ports = { obc: lines.adcs.farPort(life), gps: gps.port(life), switches, thermometer };
      bootAdcs({ ...board, ...devices.ports(life), ...ports }, setup.policyOf(node), settings);
    },
  });
}
