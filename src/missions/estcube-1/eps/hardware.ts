import { dot, type Vector } from '../../../astro/index.js';
import { recordOf, toSeconds } from '../../../core/index.js';
import {
  fram,
  MemoryChip,
  MorseTransmitter,
  Processor,
  SolarInput,
  SolarPanel,
} from '../../../sim/index.js';
import type { Instruments } from '../instruments/hardware.js';
import { type EstcubePlatform, WATCHDOG_TIMEOUT } from '../platform.js';
import { CHANNELS } from './dictionary.js';
import { bootEps } from './flight/boot.js';

const node = 'eps';
const BOARD_WATTS = 0.12;
const CARRIER_WATTS = 0.4;
const FULL_SUN_W_PER_M2 = 1361;
/** Two cells on each side, which the converter holds near their peak by itself. */
const PANEL = { cellsInSeries: 2, volts: 4.6 };
const SIDES: Readonly<Record<string, Vector>> = {
  'plus-x': [1, 0, 0],
  'minus-x': [-1, 0, 0],
  'plus-y': [0, 1, 0],
  'minus-y': [0, -1, 0],
  'plus-z': [0, 0, 1],
  'minus-z': [0, 0, -1],
};

function addPanels({ world, space, battery }: EstcubePlatform): void {
  const lightOn = (normal: Vector): number =>
    Math.max(0, dot(normal, space.sunlightInBodyWPerM2)) / FULL_SUN_W_PER_M2;
  const { cellsInSeries, volts: fallbackVolts } = PANEL;
  const panels = Object.entries(SIDES).map(
    ([side, normal]) =>
      new SolarPanel(world, {
        name: `panel-${side}`,
        about: 'Two solar cells',
        cellsInSeries,
        light: () => lightOn(normal),
      }),
  );
  new SolarInput(world, {
    name: 'converter',
    about: 'From the panels to the battery',
    node,
    panels,
    battery,
    fallbackVolts,
  });
}

export function addEps(platform: EstcubePlatform, instruments: Instruments): Processor {
  const { world, setup, battery, channels, lines, pins } = platform;
  addPanels(platform);
  const memory = new MemoryChip(world, {
    name: 'eps-fram',
    about: 'It keeps the choice of processor',
    node,
    model: fram({ sizeBytes: 192, blockBytes: 64 }),
  });
  const carrier = new MorseTransmitter(world, {
    name: 'cw',
    node,
    canRadiate: () => battery.isOn,
    onMark: (length) => battery.spend(CARRIER_WATTS * toSeconds(length)),
  });
  return new Processor(world, {
    name: node,
    about: 'The power system’s controller',
    supply: battery,
    watts: BOARD_WATTS,
    watchdogTimeout: WATCHDOG_TIMEOUT,
    boot(board, life) {
      const ports = {
        neighbours: {
          cdhs: lines['icp-cdhs-eps'].farPort(life),
          com: lines['icp-eps-com'].port(life),
        },
        pc2: lines.pc2.port(life),
        fram: memory.port(life),
        battery: battery.gauge(),
        channels: recordOf(CHANNELS, (name) => channels[name].port(life)),
        heartbeat: pins['heartbeat-line'].input(life),
        standby: recordOf(['a', 'b'], (side) => pins[`cdhs-${side}-standby-line`].output(life)),
        timeMarks: recordOf(['cdhs', 'camera'], (name) => pins[`${name}-time-line`].output(life)),
        morseKey: carrier.port(life),
      };
      bootEps({ ...board, ...ports }, instruments.epsPorts(life), setup.policyOf(node));
    },
  });
}
