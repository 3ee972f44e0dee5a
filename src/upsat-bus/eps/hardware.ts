import type { Vector } from '../../astro/vector.js';
import { recordOf } from '../../core/records.js';
import { Deployable } from '../../sim/devices/burn-wire.js';
import { dieThermometer } from '../../sim/devices/die-thermometer.js';
import { addSwitchFor, LoadSwitch } from '../../sim/devices/power-switch.js';
import type { Life } from '../../sim/life.js';
import { addSolarArray, type PanelGroup, type Tracker } from '../../sim/power/solar-array.js';
import type { Processor } from '../../sim/processor.js';
import { addHeater, addThermistor } from '../../sim/thermal/devices.js';
import type { ThermalMass } from '../../sim/thermal/network.js';
import { addComputer, type UpsatPlatform } from '../platform.js';
import { type Panel, PANELS, RAILS } from './dictionary.js';
import type { EpsBoard } from './flight/board.js';

const node = 'eps';
const BOARD_WATTS = 0.12;
const HEATER_WATTS = 1;

/** The four long sides. When it points, +X is down and Z lies across the orbit. */
const NORMALS: Readonly<Record<Panel, Vector>> = {
  top: [-1, 0, 0],
  bottom: [1, 0, 0],
  left: [0, 1, 0],
  right: [0, -1, 0],
};

export const panelsOf = (cells: number): PanelGroup[] =>
  PANELS.map((name) => ({ cells, sides: { [name]: NORMALS[name] } }));

export interface Burnable {
  readonly deployable: Deployable;
  readonly resistor: LoadSwitch;
}

function addBurnable({ world, setup, battery }: UpsatPlatform, name: string): Burnable {
  const about = `The burn resistor of ${name}`;
  const resistor = new LoadSwitch(world, {
    name: `${name}-switch`,
    about,
    node,
    upstream: battery,
  });
  const deployable = new Deployable(world, {
    name,
    about: 'Held by a thread until deployment',
    resistors: [resistor],
    isDeployed: setup.isCommissioned,
  });
  return { deployable, resistor };
}

export interface EpsHardware {
  readonly computer: Processor;
  /** The antenna first. */
  readonly burnables: readonly Burnable[];
  readonly solar: readonly Tracker[];
  readonly heater: LoadSwitch;
}

interface EpsOptions {
  /** Of the battery. */
  readonly mass: ThermalMass;
  /** In the order of `PANELS`. */
  readonly groups: readonly PanelGroup[];
  /** In the order in which they are burnt free. */
  readonly deployables: readonly string[];
  readonly boot: (board: EpsBoard, life: Life) => void;
}

export function addEps(platform: UpsatPlatform, options: EpsOptions): EpsHardware {
  const { world, space, battery, rails, lines, structure } = platform;
  const { mass, groups, deployables, boot } = options;
  const solar = addSolarArray(world, space, { node, battery, groups });
  const burnables = deployables.map((name) => addBurnable(platform, name));
  const supply = addSwitchFor(world, 'heater', { node, upstream: battery });
  addHeater(world, {
    name: 'heater',
    about: 'The battery’s heater',
    supply,
    mass,
    watts: HEATER_WATTS,
  });
  const onBattery = { about: 'A thermometer on the battery', node, mass };
  const batteryThermometers = [
    addThermistor(world, { name: 'battery-sensor-a', ...onBattery }),
    addThermistor(world, { name: 'battery-sensor-b', ...onBattery }),
  ] as const;
  const trueCelsius = (): number => structure.celsius;
  const cpuThermometer = dieThermometer(world, { name: 'eps-sensor', node, trueCelsius });
  const computer = addComputer(world, {
    name: node,
    about: 'The power system’s controller',
    supply: battery,
    watts: BOARD_WATTS,
    boot(board, life) {
      const ports = {
        obc: lines.eps.farPort(life),
        rails: recordOf(RAILS, (name) => rails[name].port(life)),
        battery: battery.gauge(),
        solar: solar.map(({ input, startVolts }) => ({ converter: input.port(life), startVolts })),
        deployables: burnables.map(({ deployable, resistor }) => ({
          isOut: deployable.sensor,
          resistors: [resistor.port(life)],
        })),
        heater: supply.port(life),
      };
      boot({ ...board, ...ports, batteryThermometers, cpuThermometer }, life);
    },
  });
  return { computer, burnables, solar, heater: supply };
}
