import type { Elements } from '../astro/elements.js';
import type { Station } from '../astro/station.js';
import { recordOf } from '../core/records.js';
import { seconds } from '../core/time.js';
import type { GroundLink } from '../ground/ground.js';
import type { Board } from '../hal/board.js';
import type { Memory } from '../hal/memory.js';
import { SerialLine } from '../sim/buses/serial-line.js';
import { addChannels, type LoadSwitch } from '../sim/devices/power-switch.js';
import type { Life } from '../sim/life.js';
import { MemoryChip } from '../sim/memories/chip.js';
import { fram } from '../sim/memories/models.js';
import { Battery, DEEP_DISCHARGE } from '../sim/power/battery.js';
import { registerLoads } from '../sim/power/loads.js';
import { Processor } from '../sim/processor.js';
import { Space } from '../sim/space/space.js';
import { TWO_UNIT } from '../sim/space/structures.js';
import type { ThermalMass } from '../sim/thermal/network.js';
import { addMasses } from '../sim/thermal/structure.js';
import type { World } from '../sim/world.js';
import { farEndOf, type Setup } from '../spacecraft/mission.js';
import { CELLS_IN_SERIES, type Rail, RAILS } from './eps/dictionary.js';
import { NODE_MEMORY } from './flight/duties.js';
import { BAUD } from './flight/uart-link.js';
import { links } from './links.js';

const TUMBLE_DEG_PER_S = { ejected: 5, commissioned: 0.1 };

export const WATCHDOG_TIMEOUT = seconds(20);
export const nodeMemory = fram(NODE_MEMORY);

export type Lines = Readonly<Record<'eps' | 'adcs' | 'comms' | 'umbilical', SerialLine>>;

/** What every node's hardware is built into. */
export interface UpsatPlatform {
  readonly world: World;
  readonly setup: Setup;
  readonly space: Space;
  readonly station: Station;
  readonly battery: Battery;
  readonly structure: ThermalMass;
  readonly rails: Readonly<Record<Rail, LoadSwitch>>;
  readonly lines: Lines;
}

/** The OBC is at the near end of all four. */
export function addLines(world: World): Lines {
  const to = (farNode: string): SerialLine =>
    new SerialLine(world, {
      name: `${farNode}-uart`,
      about: `The UART between obc and ${farNode}`,
      node: 'obc',
      farNode,
      baud: BAUD,
    });
  const umbilical = { name: 'umbilical', about: 'The UART to the bench', node: 'obc', baud: BAUD };
  return {
    ...recordOf(['eps', 'adcs', 'comms'], to),
    umbilical: new SerialLine(world, umbilical),
  };
}

/** `elements` is the orbit unless the user gives another. `cells` is the battery, as a thermal mass. */
export function addPlatform(
  world: World,
  setup: Setup,
  { elements, cellAmpHours }: { elements: Elements; cellAmpHours: number },
): { platform: UpsatPlatform; cells: ThermalMass } {
  const space = new Space(world, {
    elements: setup.elements ?? elements,
    structure: TWO_UNIT,
    tumbleDegPerS: TUMBLE_DEG_PER_S[setup.isCommissioned ? 'commissioned' : 'ejected'],
  });
  const battery = new Battery(world, {
    name: 'battery',
    about: 'Three lithium-ion cells in series',
    node: 'eps',
    series: CELLS_IN_SERIES,
    parallel: 1,
    cellAmpHours,
    cell: DEEP_DISCHARGE,
    charge: 0.8,
  });
  const { structure, battery: cells } = addMasses(
    world,
    space,
    { ...TWO_UNIT, joulesPerKelvin: 1600, measuredBy: ['eps.cpuCelsius', 'adcs.celsius'] },
    {
      battery: {
        about: 'The battery',
        joulesPerKelvin: 150,
        conductsTo: { structure: 0.03 },
        measuredBy: ['eps.batteryCelsius'],
      },
    },
  );
  // They latch, so that a reset of the EPS is no reset of the satellite.
  const rails = addChannels(world, RAILS, 'rail', {
    node: 'eps',
    upstream: battery,
    isLatching: true,
    fullScaleWatts: 5,
  });
  const lines = addLines(world);
  const station = setup.station ?? links.station;
  return { platform: { world, setup, space, station, battery, structure, rails, lines }, cells };
}

/** For the power budget. */
export function registerRails({ world, battery, rails }: UpsatPlatform): void {
  registerLoads(
    world,
    battery,
    recordOf(RAILS, (name) => [rails[name]]),
  );
}

export const umbilicalOf = ({ lines }: UpsatPlatform): GroundLink => ({
  ...farEndOf(lines.umbilical, links.umbilical.framing, links.umbilical.maxPacketBytes),
  rules: links.umbilical.rules,
});

/** A processor with its non-volatile memory. */
export function addComputer(
  world: World,
  options: {
    readonly name: string;
    readonly about: string;
    readonly supply: LoadSwitch | Battery;
    readonly watts: number;
    readonly boot: (board: Board & { readonly memory: Memory }, life: Life) => void;
  },
): Processor {
  const { name, about, supply, watts, boot } = options;
  const memory = new MemoryChip(world, {
    name: `${name}-memory`,
    about: '4 KiB of non-volatile memory',
    node: name,
    model: nodeMemory,
  });
  return new Processor(world, {
    name,
    about,
    supply,
    watts,
    watchdogTimeout: WATCHDOG_TIMEOUT,
    boot: (board, life) => boot({ ...board, memory: memory.port(life) }, life),
  });
}
