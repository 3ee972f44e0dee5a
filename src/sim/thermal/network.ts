import { type Microseconds, seconds, toSeconds } from '../../core/time.js';
import { celsius } from '../devices/measurement-faults.js';
import type { World } from '../world.js';

const STEFAN_BOLTZMANN = 5.670374e-8;
const ZERO_CELSIUS = 273.15;

interface MassOptions {
  readonly name: string;
  readonly about: string;
  readonly celsius: number;
  readonly joulesPerKelvin: number;
  /** Its area that faces space, times that surface's emissivity. */
  readonly radiatingSquareMetres?: number;
  readonly measuredBy?: readonly string[];
}

/** A lump of the satellite that has one temperature. */
export class ThermalMass {
  celsius: number;
  readonly heatSources: (() => number)[] = [];
  /** Net heat flow in the step under way. */
  watts = 0;

  constructor(readonly options: MassOptions) {
    this.celsius = options.celsius;
  }
}

/** Lumps that conduct to each other and radiate to space. */
export class ThermalNetwork {
  private readonly masses: ThermalMass[] = [];
  private readonly paths: { from: ThermalMass; to: ThermalMass; wattsPerKelvin: number }[] = [];

  constructor(
    private readonly world: World,
    private readonly step: Microseconds = seconds(5),
  ) {
    world.timeline.every(step, () => this.advance());
    const part = world.addPart({
      name: 'thermal',
      kind: 'environment',
      about: 'The satellite’s heat',
    });
    part.addFault('cold-soak', {
      about: 'Everything is chilled, as after a long time without Sun or heaters',
      args: { to: celsius },
      typical: { to: '1' },
      momentary: true,
      onStart: ({ to }) => {
        for (const mass of this.masses) mass.celsius = Math.min(mass.celsius, to);
      },
    });
  }

  add(options: MassOptions): ThermalMass {
    const { name, about, measuredBy } = options;
    const mass = new ThermalMass(options);
    this.masses.push(mass);
    this.world.truth.set(`${name}.celsius`, {
      about,
      unit: '°C',
      measuredBy,
      read: () => mass.celsius,
    });
    return mass;
  }

  connect(from: ThermalMass, to: ThermalMass, wattsPerKelvin: number): void {
    const lightest = Math.min(from.options.joulesPerKelvin, to.options.joulesPerKelvin);
    if (lightest / wattsPerKelvin < 10 * toSeconds(this.step)) {
      throw new RangeError(
        `${from.options.name} and ${to.options.name} are too tightly joined for this step`,
      );
    }
    this.paths.push({ from, to, wattsPerKelvin });
  }

  private advance(): void {
    for (const mass of this.masses) {
      const kelvin = mass.celsius + ZERO_CELSIUS;
      mass.watts =
        -STEFAN_BOLTZMANN * (mass.options.radiatingSquareMetres ?? 0) * (kelvin * kelvin) ** 2;
      for (const source of mass.heatSources) mass.watts += source();
    }
    for (const { from, to, wattsPerKelvin } of this.paths) {
      const flow = (from.celsius - to.celsius) * wattsPerKelvin;
      from.watts -= flow;
      to.watts += flow;
    }
    for (const mass of this.masses)
      mass.celsius += (mass.watts * toSeconds(this.step)) / mass.options.joulesPerKelvin;
  }
}
