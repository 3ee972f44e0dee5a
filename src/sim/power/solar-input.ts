import type { Random } from '../../core/random.js';
import type { SolarConverter } from '../../hal/power.js';
import { addMeter, type Misreading } from '../devices/measurement-faults.js';
import type { Life } from '../life.js';
import type { Fault, Part } from '../part.js';
import type { World } from '../world.js';
import type { Battery } from './battery.js';
import type { SolarPanel } from './solar-panel.js';

const EFFICIENCY = 0.92;
const NOISE = { volts: 0.002, amps: 0.0002 };

interface SolarInputOptions {
  readonly name: string;
  readonly about: string;
  readonly node: string;
  /** In parallel. */
  readonly panels: readonly SolarPanel[];
  readonly battery: Battery;
  /** Where the hardware holds the panels with no software running, so that a flat battery charges. */
  readonly fallbackVolts: number;
  /** For one whose readings flight code uses. They then have faults, as `NAME-voltage` and `NAME-current`. */
  readonly fullScale?: { readonly volts: number; readonly amps: number };
}

/** A buck-boost converter from panels into the battery. */
export class SolarInput {
  readonly part: Part;
  private readonly dead: Fault;
  private readonly stuck: Fault;
  private readonly random: Random;
  private readonly misread: { volts: Misreading; amps: Misreading } | undefined;
  private duty: number | undefined;

  constructor(
    world: World,
    private readonly options: SolarInputOptions,
  ) {
    const { name, about, node, panels, battery, fullScale } = options;
    const connectedTo = [node, ...panels.map(({ part }) => part.name)];
    this.part = world.addPart({ name, kind: 'device', about, connectedTo });
    this.dead = this.part.addFault('dead', { about: 'It passes no power' });
    this.stuck = this.part.addFault('stuck', {
      about: 'It ignores its duty, and holds its fallback voltage',
    });
    const meter = (what: string, unit: string, most: number): Misreading =>
      addMeter(world, {
        name: `${name}-${what}`,
        about: `Measures the ${what} of the panels of ${name}`,
        node,
        unit,
        fullScale: most,
      });
    this.misread = fullScale && {
      volts: meter('voltage', 'V', fullScale.volts),
      amps: meter('current', 'A', fullScale.amps),
    };
    this.random = world.random(name);
    battery.addSource(() => this.panelWatts * EFFICIENCY);
  }

  /** What is taken from the panels now. */
  get panelWatts(): number {
    return this.volts * this.amps;
  }

  get amps(): number {
    const { volts } = this;
    let amps = 0;
    if (!this.dead.active) for (const panel of this.options.panels) amps += panel.ampsAt(volts);
    return amps;
  }

  port(life: Life): SolarConverter {
    life.ended.subscribe(() => (this.duty = undefined));
    return {
      setDuty: (duty) => {
        if (!life.isOver) this.duty = Math.min(0.99, Math.max(0.01, duty));
      },
      readPanelVolts: () => this.measure('volts'),
      readPanelAmps: () => this.measure('amps'),
    };
  }

  private measure(what: 'volts' | 'amps'): number {
    const value = this[what] + this.random.noise(NOISE[what]);
    return this.misread?.[what](value) ?? value;
  }

  private get volts(): number {
    const { duty, options } = this;
    return duty === undefined || this.stuck.active
      ? options.fallbackVolts
      : (options.battery.volts * (1 - duty)) / duty;
  }
}
