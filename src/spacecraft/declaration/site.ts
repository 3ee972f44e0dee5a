import type { Station } from '../../astro/station.js';
import { InputError, lookUp } from '../../core/errors.js';
import type { Microseconds } from '../../core/time.js';
import type { GroundLink } from '../../ground/ground.js';
import type { PusProfile } from '../../protocol/pus/profile.js';
import type { Deployable } from '../../sim/devices/burn-wire.js';
import { addChannels, type LoadSwitch } from '../../sim/devices/power-switch.js';
import { Battery } from '../../sim/power/battery.js';
import { addSolarArray, type Tracker } from '../../sim/power/solar-array.js';
import type { Computer } from '../../sim/computer.js';
import type { RadioDevice } from '../../sim/radio/radio.js';
import { Space } from '../../sim/space/space.js';
import type { ThermalMass } from '../../sim/thermal/network.js';
import { addMasses, type MassSpec } from '../../sim/thermal/structure.js';
import type { World } from '../../sim/world.js';
import type { Setup } from '../mission.js';
import type { BatterySpec, SpacecraftDeclaration } from './declaration.js';
import type { NodeOutline, Outline } from './outline.js';

const TUMBLE_DEG_PER_S = { ejected: 10, commissioned: 0.1 };
/** An 18650 cell, in a pack that stands off from the frame. */
const PACK = { cellJoulesPerKelvin: 45, wattsPerKelvin: 0.03 };

/** Where one device is built. */
export interface Place {
  readonly world: World;
  readonly site: Site;
  /** For its simulated part. */
  readonly name: string;
  /** The first computer of its node. */
  readonly node: string;
  readonly profile: PusProfile;
  /** What feeds that computer. Nothing on a bench, or where a spare shares the devices. */
  readonly nodeSupply: LoadSwitch | Battery | undefined;
  /** What its `wire` has named. Asking for what it has not is a mistake. */
  readonly wiring: { bus(): unknown; supply(): LoadSwitch; readonly address: number };
  /** The model of an earlier device of its node. */
  readonly modelOf: (key: string) => unknown;
}

/** All the lumps of a spacecraft in orbit, but for its structure. */
export function massesOf({ power, masses }: SpacecraftDeclaration): Record<string, MassSpec> {
  const batteryOf = ({ series, parallel }: BatterySpec): MassSpec => ({
    about: 'The battery',
    joulesPerKelvin: series * parallel * PACK.cellJoulesPerKelvin,
    conductsTo: { structure: PACK.wattsPerKelvin },
  });
  return { ...(power && { battery: batteryOf(power.battery) }), ...masses };
}

function required<Value>(value: Value | undefined, field: string): Value {
  if (value === undefined) throw new InputError(`the declaration has no "${field}"`);
  return value;
}

/** The simulated hardware that all nodes share, in one run. */
export class Site {
  readonly links = new Map<string, GroundLink>();
  readonly computers = new Map<string, Computer>();
  channels: ReadonlyMap<string, LoadSwitch> = new Map();
  readonly masses: ReadonlyMap<string, ThermalMass> = new Map();
  readonly antennas: {
    readonly deployable: Deployable;
    readonly resistors: readonly LoadSwitch[];
  }[] = [];
  readonly radios: RadioDevice[] = [];
  readonly stations: readonly Station[];
  readonly trackers: readonly Tracker[] = [];
  /** For a payload that cannot be made new again. A state folder keeps the flag. */
  payload: { isUsed: boolean } | undefined;
  /** Since ejection, over all runs. */
  flown: () => Microseconds = () => this.world.now;
  private readonly inSpace: Space | undefined;
  private readonly pack: Battery | undefined;
  private readonly made = new Map<string, unknown>();

  constructor(
    readonly world: World,
    readonly setup: Setup,
    readonly outline: Outline,
    /** The nodes that list one and the same device. */
    readonly nodesWith: (device: object) => readonly NodeOutline[],
  ) {
    const { body, orbit, power, stations = [] } = outline.declaration;
    this.stations = setup.station ? [setup.station] : stations.map(({ station }) => station);
    this.inSpace =
      orbit &&
      new Space(world, {
        elements: setup.elements ?? orbit.elementsAt(world.start),
        structure: body,
        tumbleDegPerS: TUMBLE_DEG_PER_S[setup.isCommissioned ? 'commissioned' : 'ejected'],
      });
    this.pack = power && this.addPower(power.battery);
    if (!orbit || !body) return;
    const masses = addMasses(world, this.space, body, massesOf(outline.declaration));
    this.masses = new Map(Object.entries(masses));
    if (!power) return;
    const groups = typeof power.panels === 'function' ? power.panels(body) : power.panels;
    const node = required(outline.eps, 'power').name;
    this.trackers = addSolarArray(world, this.space, { node, battery: this.battery, groups });
  }

  get space(): Space {
    return required(this.inSpace, 'orbit');
  }

  get battery(): Battery {
    return required(this.pack, 'power');
  }

  get homeStation(): Station {
    return required(this.stations[0], 'stations');
  }

  channel(name: string): LoadSwitch {
    return lookUp('channel', name, this.channels);
  }

  mass(name: string): ThermalMass {
    return lookUp('thermal mass', name, this.masses);
  }

  /** For hardware that several nodes have a port on: the first to ask makes it. */
  shared<Model>(name: string, make: () => Model): Model {
    if (!this.made.has(name)) this.made.set(name, make());
    return this.made.get(name) as Model;
  }

  private addPower(spec: BatterySpec): Battery {
    const { world, outline } = this;
    const node = required(outline.eps, 'power').name;
    const about = `${spec.series * spec.parallel} lithium-ion cells`;
    const battery = new Battery(world, { ...spec, name: 'battery', about, node });
    // They latch, so that a reset of the EPS is no reset of the satellite.
    const loads = outline.channels.map(({ name }) => name);
    const channels = addChannels(world, loads, 'channel', {
      node,
      upstream: battery,
      isLatching: true,
    });
    this.channels = new Map(Object.entries(channels));
    return battery;
  }
}
