import { recordOf } from '../../core/records.js';
import { Topic } from '../../core/topic.js';
import type { MeteredSwitch } from '../../hal/power.js';
import type { Lead } from '../lead.js';
import type { Life } from '../life.js';
import type { Fault, Part } from '../part.js';
import { Supply } from '../power/supply.js';
import type { World } from '../world.js';
import { addMeter, type Misreading } from './measurement-faults.js';

interface LoadSwitchOptions {
  readonly name: string;
  readonly about: string;
  /** The node that commands it. */
  readonly node: string;
  /** What feeds it. Without one it is always fed. */
  readonly upstream?: Supply;
  /** True for a switch that keeps its state through a reset of its node; others open. */
  readonly isLatching?: boolean;
  /** For one whose reading flight code uses. That then has faults, as the part `NAME-meter`. */
  readonly fullScaleWatts?: number;
}

/** A current-limited load switch, which trips on a short or a latch-up. */
export class LoadSwitch extends Supply {
  readonly part: Part;
  /** Also told when a tripped switch is opened, which is what ends a latch-up. */
  readonly powerCycled = new Topic();
  private readonly updated = new Topic();
  private readonly stuckOn: Fault;
  private readonly stuckOff: Fault;
  private readonly latchUp: Fault;
  private readonly misread: Misreading | undefined;
  private isCommandedOn = false;
  private isShorted = false;
  private isTripped = false;

  constructor(
    world: World,
    private readonly options: LoadSwitchOptions,
  ) {
    super();
    const { name, about, node, upstream, fullScaleWatts: fullScale } = options;
    const update = { onStart: () => this.update(), onEnd: () => this.update() };
    const isPowered = (): boolean => this.isOn;
    this.part = world.addPart({
      name,
      kind: 'switch',
      about,
      connectedTo: [node],
      isPowered,
      powerLost: this.powerCycled,
    });
    this.stuckOn = this.part.addFault('stuck-on', {
      about: 'The switch cannot be opened',
      ...update,
    });
    this.stuckOff = this.part.addFault('stuck-off', {
      about: 'The switch cannot be closed',
      ...update,
    });
    this.latchUp = this.part.addFault('latch-up', {
      about: 'Its load latches up, and trips it',
      kind: 'latch-up',
      until: 'power-cycle',
      ...update,
    });
    this.misread =
      fullScale === undefined
        ? undefined
        : addMeter(world, {
            name: `${name}-meter`,
            about: `Measures what ${name} passes`,
            node,
            unit: 'W',
            fullScale,
          });
    upstream?.addLoad(() => this.watts);
    upstream?.powerGained.subscribe(() => this.update());
    upstream?.powerLost.subscribe(() => this.command(false));
  }

  /** For the load. */
  setShorted(isShorted: boolean): void {
    this.isShorted = isShorted;
    this.update();
  }

  port(life: Life): MeteredSwitch {
    if (this.options.isLatching !== true) life.ended.subscribe(() => this.command(false));
    return {
      set: (on) => {
        if (!life.isOver) this.command(on);
      },
      isTripped: () => this.isTripped,
      isClosed: () => this.isCommandedOn,
      readWatts: () => this.misread?.(this.watts) ?? this.watts,
    };
  }

  /** For a chip. `on` closes it when high, and `off` when low. A pin that floats does neither. */
  leads(life: Life): Record<'on' | 'off' | 'tripped', Lead> {
    const port = this.port(life);
    const closingAt = (signal: string, closes: boolean): Lead => ({
      signal,
      drive: (level) => {
        if (level !== undefined || this.options.isLatching !== true) port.set(level === closes);
      },
    });
    return {
      on: closingAt('on', true),
      off: closingAt('off', false),
      tripped: { signal: 'tripped', read: () => this.isTripped, changes: [this.updated] },
    };
  }

  private command(on: boolean): void {
    const isRearming = this.isTripped && !on;
    this.isCommandedOn = on;
    if (isRearming) this.isTripped = false;
    this.update(isRearming);
  }

  private update(isRearming = false): void {
    const isFed = this.options.upstream?.isOn ?? true;
    const isClosed =
      isFed && (this.isCommandedOn || this.stuckOn.active !== undefined) && !this.stuckOff.active;
    if (isClosed && (this.isShorted || this.latchUp.active)) this.isTripped = true;
    const isCycled = !isClosed && (this.isOn || isRearming);
    this.setOn(isClosed && !this.isTripped);
    if (isCycled) this.powerCycled.publish();
    this.updated.publish();
  }
}

/** The switch of one load, named after it. */
export function addSwitchFor(
  world: World,
  load: string,
  wiring: Omit<LoadSwitchOptions, 'name' | 'about'>,
): LoadSwitch {
  return new LoadSwitch(world, {
    name: `${load}-switch`,
    about: `The supply of ${load}`,
    ...wiring,
  });
}

/** The outputs of an EPS, named as in `adcs-channel` or `adcs-rail`. */
export function addChannels<Name extends string>(
  world: World,
  loads: readonly Name[],
  word: 'channel' | 'rail',
  wiring: Omit<LoadSwitchOptions, 'name' | 'about'>,
): Record<Name, LoadSwitch> {
  return recordOf(
    loads,
    (load) =>
      new LoadSwitch(world, { name: `${load}-${word}`, about: `The supply of ${load}`, ...wiring }),
  );
}
