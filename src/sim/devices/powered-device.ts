import { Topic } from '../../core/topic.js';
import type { Fault, Part } from '../part.js';
import type { World } from '../world.js';
import type { LoadSwitch } from './power-switch.js';

export interface DeviceOptions {
  readonly name: string;
  /** The node that it answers to. */
  readonly node: string;
  readonly supply: LoadSwitch;
}

/** What every device behind a load switch has: a part, and three ways to stop working. */
export class PoweredDevice {
  readonly part: Part;
  /** Tells that `isWorking` may have changed. */
  readonly changed = new Topic();
  private readonly supply: LoadSwitch;
  private readonly dead: Fault;
  private readonly hang: Fault;

  constructor(
    world: World,
    { name, node, supply }: DeviceOptions,
    private readonly model: { readonly about: string; readonly idlePowerW: number },
  ) {
    const tell = (): void => this.changed.publish();
    const short = (isShorted: boolean) => (): void => {
      supply.setShorted(isShorted);
      tell();
    };
    this.supply = supply;
    this.part = world.addPart({
      name,
      kind: 'device',
      about: model.about,
      connectedTo: [node, supply.part.name],
      isPowered: () => supply.isOn,
      powerLost: supply.powerCycled,
    });
    const stop = { onStart: tell, onEnd: tell };
    this.dead = this.part.addFault('dead', { about: 'It stops for good', ...stop });
    this.hang = this.part.addFault('hang', {
      about: 'It stops, until its power is cycled',
      kind: 'hang',
      until: 'power-cycle',
      ...stop,
    });
    this.part.addFault('latch-up', {
      about: 'It shorts its supply, and trips the switch',
      kind: 'latch-up',
      until: 'power-cycle',
      onStart: short(true),
      onEnd: short(false),
    });
    supply.powerGained.subscribe(tell);
    supply.powerLost.subscribe(tell);
  }

  get isWorking(): boolean {
    return this.supply.isOn && !this.dead.active && !this.hang.active;
  }

  /** What it draws at this moment. */
  get powerW(): number {
    return this.supply.isOn ? this.model.idlePowerW : 0;
  }
}
