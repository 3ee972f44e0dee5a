import { type Station, sunSynchronous } from '../../astro/index.js';
import { keysOf, recordOf, seconds } from '../../core/index.js';
import {
  addChannels,
  Battery,
  I2cLines,
  LoadSwitch,
  Pin,
  SerialLine,
  Space,
  SpiLines,
  type Structure,
  type World,
} from '../../sim/index.js';
import type { Setup } from '../../spacecraft/index.js';
import { type ChannelName, CHANNELS } from './eps/dictionary.js';
import { links } from './links.js';

export const WATCHDOG_TIMEOUT = seconds(8);
const ORBIT = { altitudeKm: 665, ascendingNodeHour: 22.5 };
const TUMBLE_DEG_PER_S = { ejected: 5, commissioned: 0.5 };

/** Each UART with its nodes. One that has only one leads to a computer on the bench. */
const LINES = {
  'icp-cdhs-com': ['cdhs-a', 'com'],
  'icp-cdhs-eps': ['cdhs-a', 'eps'],
  'icp-cdhs-camera': ['cdhs-a', 'camera'],
  'icp-eps-com': ['eps', 'com'],
  umbilical: ['cdhs-a'],
  pc2: ['eps'],
} as const;

const PINS = {
  'heartbeat-line': { about: 'CDHS pulses it while its firmware runs', nodes: ['cdhs-a', 'eps'] },
  'cdhs-time-line': { about: 'The EPS marks a second on it', nodes: ['eps', 'cdhs-a'] },
  'camera-time-line': { about: 'The EPS marks a second on it', nodes: ['eps', 'camera'] },
  'cdhs-a-standby-line': { about: 'High keeps it off the buses', nodes: ['eps', 'cdhs-a'] },
  'cdhs-b-standby-line': { about: 'High keeps it off the buses', nodes: ['eps', 'cdhs-b'] },
} as const;

/** What every node's hardware is built into. */
export interface EstcubePlatform {
  readonly world: World;
  readonly setup: Setup;
  readonly space: Space;
  readonly station: Station;
  readonly battery: Battery;
  /** The EPS's. */
  readonly channels: Readonly<Record<ChannelName, LoadSwitch>>;
  /** CDHS's switch for all that is on its I²C and SPI buses. */
  readonly devices: LoadSwitch;
  /** Memories and the clock have the select lines below 10. */
  readonly spi: SpiLines;
  readonly i2c: I2cLines;
  readonly lines: Readonly<Record<keyof typeof LINES, SerialLine>>;
  readonly pins: Readonly<Record<keyof typeof PINS, Pin>>;
}

export function addPlatform(world: World, setup: Setup, structure: Structure): EstcubePlatform {
  const { elements = sunSynchronous(world.start, ORBIT), isCommissioned } = setup;
  const tumbleDegPerS = TUMBLE_DEG_PER_S[isCommissioned ? 'commissioned' : 'ejected'];
  const pack = { series: 1, parallel: 2, cellAmpHours: 1.25, charge: 0.8 };
  const battery = new Battery(world, {
    name: 'battery',
    about: 'Two lithium-ion cells',
    node: 'eps',
    ...pack,
  });
  const node = 'cdhs-a';
  return {
    world,
    setup,
    battery,
    station: setup.station ?? links.station,
    space: new Space(world, { elements, structure, tumbleDegPerS }),
    channels: addChannels(world, CHANNELS, 'channel', { node: 'eps', upstream: battery }),
    devices: new LoadSwitch(world, {
      name: 'devices-switch',
      about: 'The supply of all I²C and SPI devices',
      node,
      upstream: battery,
    }),
    spi: new SpiLines(world, {
      name: 'spi',
      about: 'The bus of memories, clock and converter',
      node,
    }),
    i2c: new I2cLines(world, {
      name: 'i2c',
      about: 'The bus of gyro and magnetometers',
      node,
      clockHz: 400_000,
    }),
    lines: recordOf(keysOf(LINES), (name) => {
      const [near, far] = LINES[name];
      return new SerialLine(world, {
        name,
        about: `The UART from ${near} to ${far ?? 'a PC'}`,
        node: near,
        farNode: far,
        baud: links.umbilical.baud,
      });
    }),
    pins: recordOf(keysOf(PINS), (name) => new Pin(world, { name, ...PINS[name] })),
  };
}
