import type { Vector } from '../../astro/vector.js';
import { lookUp } from '../../core/errors.js';
import type { Space } from '../space/space.js';
import type { World } from '../world.js';
import { type ThermalMass, ThermalNetwork } from './network.js';

const START_CELSIUS = 10;
const ABSORPTANCE = 0.72;
const EMISSIVITY = 0.8;
/** The Earth's own heat and its reflected sunlight, as means over all sides at 500 km. */
const EARTH_W_PER_M2 = { infrared: 75, albedo: 45 };

/** A lump that has a temperature of its own. */
export interface MassSpec {
  readonly about: string;
  readonly joulesPerKelvin: number;
  /** In W/K, by the name of the other lump. */
  readonly conductsTo: Readonly<Record<string, number>>;
  readonly measuredBy?: readonly string[];
}

interface Shell {
  readonly faceAreasM2: Vector;
  readonly joulesPerKelvin: number;
  readonly measuredBy?: readonly string[];
}

/** The satellite's shell as one lump, which Sun and Earth warm and which radiates to space. */
function addStructure(network: ThermalNetwork, space: Space, options: Shell): ThermalMass {
  const { faceAreasM2: faces, joulesPerKelvin, measuredBy } = options;
  const wholeM2 = 2 * (faces[0] + faces[1] + faces[2]);
  const structure = network.add({
    name: 'structure',
    about: 'The frame, panels and boards',
    celsius: START_CELSIUS,
    joulesPerKelvin,
    radiatingSquareMetres: EMISSIVITY * wholeM2,
    measuredBy,
  });
  structure.heatSources.push(() => {
    const [x, y, z] = space.sunlightInBodyWPerM2;
    const sunWatts = faces[0] * Math.abs(x) + faces[1] * Math.abs(y) + faces[2] * Math.abs(z);
    const albedo = ABSORPTANCE * EARTH_W_PER_M2.albedo * space.litFraction;
    return ABSORPTANCE * sunWatts + wholeM2 * (EMISSIVITY * EARTH_W_PER_M2.infrared + albedo);
  });
  return structure;
}

/** The `structure`, and the lumps in it. Enough for heaters to have real work, and no thermal design. */
export function addMasses<Name extends string>(
  world: World,
  space: Space,
  shell: Shell,
  inside: Readonly<Record<Name, MassSpec>>,
): Record<Name | 'structure', ThermalMass> {
  const network = new ThermalNetwork(world);
  const masses = new Map([['structure', addStructure(network, space, shell)]]);
  const specs = Object.entries<MassSpec>(inside);
  const named = (name: string): ThermalMass => lookUp('thermal mass', name, masses);
  for (const [name, spec] of specs)
    masses.set(name, network.add({ ...spec, name, celsius: START_CELSIUS }));
  for (const [name, { conductsTo }] of specs) {
    for (const [other, wattsPerKelvin] of Object.entries(conductsTo))
      network.connect(named(other), named(name), wattsPerKelvin);
  }
  return Object.fromEntries(masses) as Record<Name | 'structure', ThermalMass>;
}
