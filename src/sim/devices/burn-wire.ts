import { type Microseconds, seconds } from '../../core/time.js';
import type { DigitalInput } from '../../hal/power.js';
import type { Part } from '../part.js';
import type { Supply } from '../power/supply.js';
import { Timer } from '../../core/timeline.js';
import type { World } from '../world.js';

const BURN_WATTS = 4;
const MELT_SECONDS = { least: 2, most: 5 };

interface DeployableOptions {
  readonly name: string;
  readonly about: string;
  /** The supplies of its resistors, the primary first. */
  readonly resistors: readonly (Supply & { readonly part: Part })[];
  readonly isDeployed?: boolean;
}

/** Something held by a thread, which any of its resistors can melt. One that is let cool starts over. */
export class Deployable {
  readonly part: Part;
  readonly sensor: DigitalInput;
  isDeployed: boolean;

  constructor(world: World, options: DeployableOptions) {
    const { name, about, resistors, isDeployed = false } = options;
    const part = world.addPart({
      name,
      kind: 'device',
      about,
      connectedTo: [...new Set(resistors.map((supply) => supply.part.name))],
    });
    const saysStowed = part.addFault('reads-stowed', {
      about: 'Its limit switch never closes',
      kind: 'measurement',
    });
    const saysDeployed = part.addFault('reads-deployed', {
      about: 'Its limit switch is always closed',
      kind: 'measurement',
    });
    const random = world.random(name);
    this.part = part;
    this.isDeployed = isDeployed;
    this.sensor = {
      read: () => saysDeployed.active !== undefined || (this.isDeployed && !saysStowed.active),
    };
    resistors.forEach((supply, index) => {
      const which = index === 0 ? 'primary' : 'backup';
      const open = part.addFault(`${which}-open`, { about: `Its ${which} resistor is broken` });
      const meltTime: Microseconds = seconds(random.between(MELT_SECONDS.least, MELT_SECONDS.most));
      const melted = new Timer(() => (this.isDeployed ||= !open.active));
      supply.addLoad(() => (open.active ? 0 : BURN_WATTS));
      supply.powerGained.subscribe(() => world.timeline.set(melted, world.now + meltTime));
      supply.powerLost.subscribe(() => world.timeline.cancel(melted));
    });
    world.truth.set(`${name}.deployed`, {
      about: `Whether ${name} is out`,
      read: () => this.isDeployed,
    });
  }
}
