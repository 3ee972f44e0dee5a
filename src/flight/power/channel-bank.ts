import { lookUp } from '../../core/errors.js';
import type { Sequence } from '../../core/sequence.js';
import { Topic } from '../../core/topic.js';
import type { MeteredSwitch } from '../../hal/power.js';
import { Channel } from './channel.js';

interface Output {
  readonly name: string;
  readonly port: MeteredSwitch;
  readonly channel: Channel;
  readonly isAutomatic: boolean;
}

/** The switched outputs of an EPS. An automatic one is on unless something holds it off. */
export class ChannelBank {
  /** Names each channel as a power cycle of it begins. */
  readonly cycling = new Topic<string>();
  private readonly outputs: readonly Output[];
  private readonly byName: ReadonlyMap<string, Output>;
  private readonly holds: ((channel: string) => boolean)[] = [];

  /** They latch, so each starts as it was. Their order gives their bits. */
  constructor(outputs: readonly Omit<Output, 'channel'>[]) {
    this.outputs = outputs.map((each) => ({
      ...each,
      channel: new Channel(each.port, each.port.isClosed()),
    }));
    this.byName = new Map(this.outputs.map((each) => [each.name, each]));
  }

  get maskOn(): number {
    return this.maskOf(({ channel }) => channel.isOn);
  }

  get maskTripped(): number {
    return this.maskOf(({ port }) => port.isTripped());
  }

  get(name: string): Channel {
    return lookUp('channel', name, this.byName).channel;
  }

  portOf(name: string): MeteredSwitch {
    return lookUp('channel', name, this.byName).port;
  }

  /** `isHeld` is asked of every automatic channel at every `update`. */
  hold(isHeld: (channel: string) => boolean): void {
    this.holds.push(isHeld);
  }

  update(): void {
    for (const { name, channel, isAutomatic } of this.outputs) {
      if (!isAutomatic) continue;
      let isOn = true;
      for (const isHeld of this.holds) if (isHeld(name)) isOn = false;
      channel.set(isOn);
    }
  }

  cycle(name: string): Sequence {
    this.cycling.publish(name);
    return this.get(name).cycle();
  }

  private maskOf(isSet: (output: Output) => boolean): number {
    let mask = 0;
    this.outputs.forEach((output, bit) => (mask += isSet(output) ? 2 ** bit : 0));
    return mask;
  }
}
