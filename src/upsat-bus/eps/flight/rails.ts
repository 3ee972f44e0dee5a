import { recordOf } from '../../../core/records.js';
import type { Sequence } from '../../../core/sequence.js';
import { Channel } from '../../../flight/power/channel.js';
import type { MeteredSwitch } from '../../../hal/power.js';
import type { Ending } from '../../flight/request.js';
import { type Rail, RAILS } from '../dictionary.js';

/** The four rails. Each is on while it is both wanted and allowed. */
export class Rails {
  private readonly channels: Readonly<Record<Rail, Channel>>;
  private readonly wanted: Record<Rail, boolean>;
  private allowed: readonly Rail[] = [];

  /** They stay as they were before this boot, until `allow` is first called. */
  constructor(switches: Readonly<Record<Rail, MeteredSwitch>>) {
    this.channels = recordOf(
      RAILS,
      (name) => new Channel(switches[name], switches[name].isClosed()),
    );
    this.wanted = recordOf(RAILS, (name) => name !== 'science' || switches.science.isClosed());
  }

  isOn(name: Rail): boolean {
    return this.channels[name].isOn;
  }

  isAllowed(name: Rail): boolean {
    return this.allowed.includes(name);
  }

  /** The nodes come back by themselves. The science unit waits to be asked again. */
  allow(allowed: readonly Rail[]): void {
    this.allowed = allowed;
    this.wanted.science &&= this.isAllowed('science');
    for (const name of RAILS) this.channels[name].set(this.wanted[name] && this.isAllowed(name));
  }

  set(name: Rail, isOn: boolean): Ending {
    if (isOn && !this.isAllowed(name)) return 'disabled';
    this.wanted[name] = isOn;
    this.channels[name].set(isOn);
    return undefined;
  }

  *cycle(name: Rail): Sequence<Ending> {
    const refusal = this.set(name, true);
    if (refusal === undefined) yield* this.channels[name].cycle();
    return refusal;
  }
}
