import { SerialLine, type SolarCell, type ThermalMass } from '../../../sim/index.js';
import {
  addEps as addUpsatEps,
  type EpsHardware,
  panelsOf,
  type UpsatPlatform,
} from '../../../upsat-bus/index.js';
import { epsCosts } from '../costs.js';
import { addTc74, addTicks, Unit } from '../platform.js';
import { epsTable } from '../timetables.js';
import { bootEps } from './flight/boot.js';

/** Twelve of them give 250 mA at 6 V. */
const SILICON: SolarCell = { openVolts: 0.586, shortAmps: 0.265, kneeVolts: 0.03 };
export const PANEL_PEAK_AMPS = 0.25;
const DEBUG_BAUD = 115_200;

export function addEps(platform: UpsatPlatform, mass: ThermalMass): EpsHardware {
  const { world, setup, battery } = platform;
  const node = 'eps';
  const debug = new SerialLine(world, {
    name: 'eps-debug',
    about: 'The EPS’s debug UART',
    node,
    baud: DEBUG_BAUD,
  });
  const ambient = new Unit(world, { name: 'ambient', node, upstream: battery }, (options) =>
    addTc74(platform, options),
  );
  const eps = addUpsatEps(platform, {
    mass,
    groups: panelsOf(12).map((group) => ({ ...group, cell: SILICON })),
    // The halves of a dipole. With two, one limit switch that lies cannot cut the silence short.
    deployables: ['antenna1', 'antenna2'],
    boot(board, life) {
      const ports = { debug: debug.port(life), ambient: ambient.port(life) };
      bootEps({ ...board, ...ports, taskTimers: clock.port(life) }, setup.policyOf(node));
    },
  });
  const clock = addTicks(platform, eps.computer, epsTable, epsCosts);
  return eps;
}
