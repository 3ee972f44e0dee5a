import { keysOf, recordOf } from '../../core/records.js';
import { Station } from '../../astro/station.js';
import { CanLines } from '../../sim/buses/can.js';
import { keepCondition } from '../../sim/condition.js';
import { LoadSwitch } from '../../sim/devices/power-switch.js';
import { Battery } from '../../sim/power/battery.js';
import { registerLoads } from '../../sim/power/loads.js';
import { Space } from '../../sim/space/space.js';
import type { World } from '../../sim/world.js';
import type { Setup, Spacecraft } from '../../spacecraft/mission.js';
import { addAdcs } from './adcs/hardware.js';
import { BusWatch } from './bus-watch.js';
import { addComms } from './comms/hardware.js';
import { type ChannelName, CHANNELS } from './eps/dictionary.js';
import { addEps } from './eps/hardware.js';
import { addObc } from './obc/hardware.js';
import { addPayload } from './payload/hardware.js';
import type { Platform } from './platform.js';
import { PROGRAMS } from './programs.js';
import { referencePromises, staysSilent } from './promises.js';
import { addThermalNetwork } from './thermal.js';

/** Thessaloniki, AcubeSAT's home. */
const STATION = new Station({ latitudeDeg: 40.63, longitudeDeg: 22.96, heightKm: 0.05 }, 5);

const COMPUTERS = ['obc-a', 'obc-b', 'eps', 'adcs', 'comms', 'payload'];
const TUMBLE_DEG_PER_S = { ejected: 10, commissioned: 0.1 };

/** The channels that count towards each subsystem. The EPS has all that is left. */
const SUBSYSTEMS = {
  adcs: ['adcs', 'gps'],
  comms: ['comms'],
  obc: ['obc-a', 'obc-b'],
  payload: ['payload', 'chip-heater', 'valve-heater'],
} as const;

function addPlatform(world: World, setup: Setup, programs: typeof PROGRAMS): Platform {
  const tumbleDegPerS = TUMBLE_DEG_PER_S[setup.isCommissioned ? 'commissioned' : 'ejected'];
  const space = new Space(world, { elements: setup.elements, tumbleDegPerS });
  const bus = (name: string, about: string): CanLines =>
    new CanLines(world, { name, about, nodes: COMPUTERS, bitsPerSecond: 1e6 });
  const pack = { series: 2, parallel: 2, cellAmpHours: 3.2, charge: 0.8 };
  const battery = new Battery(world, {
    name: 'battery',
    about: 'Four lithium-ion cells',
    node: 'eps',
    ...pack,
  });
  const channel = (name: ChannelName): LoadSwitch =>
    new LoadSwitch(world, {
      name: `${name}-channel`,
      about: `The supply of ${name}`,
      node: 'eps',
      upstream: battery,
      isLatching: true,
    });
  const channels = recordOf(CHANNELS, (name) => channel(name));
  const can = [bus('can-a', 'The main CAN bus'), bus('can-b', 'The spare CAN bus')] as const;
  return { world, setup, programs, space, station: STATION, can, battery, channels };
}

function registerChannels({ world, battery, channels }: Platform): void {
  const suppliesOf = (subsystem: keyof typeof SUBSYSTEMS): LoadSwitch[] =>
    SUBSYSTEMS[subsystem].map((name) => channels[name]);
  registerLoads(world, battery, recordOf(keysOf(SUBSYSTEMS), suppliesOf));
}

export function buildReference(world: World, setup: Setup, programs = PROGRAMS): Spacecraft {
  const platform = addPlatform(world, setup, programs);
  const masses = addThermalNetwork(platform);
  const eps = addEps(platform, masses);
  const obc = addObc(platform, eps, masses.structure);
  const adcs = addAdcs(platform);
  const comms = addComms(platform, eps.antennas);
  const { computer: payload, fluidics } = addPayload(platform);
  const computers = [...obc.computers, eps.computer, adcs, comms.computer, payload];
  const watch = new BusWatch(platform);
  registerChannels(platform);
  const flown = keepCondition(world, {
    ...platform,
    ...setup,
    deployables: eps.antennas,
    resistors: eps.resistors,
    fluidics,
  });
  return {
    links: { umbilical: obc.umbilical, radio: comms.station },
    orbit: { space: platform.space, station: platform.station, battery: platform.battery },
    mode: () => (platform.battery.isOn ? watch.mode : 'off'),
    invariants: (ground) => [
      ...referencePromises({ platform, eps, computers, fluidics, masses, watch, flown }),
      comms.intruder.invariant(ground),
      staysSilent(world, ground),
    ],
  };
}
