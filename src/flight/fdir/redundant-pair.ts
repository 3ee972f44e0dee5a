import type { Microseconds } from '../../core/time.js';
import type { PowerSwitch } from '../../hal/ports.js';
import { isOverdue } from './back-off.js';
import { Heartbeat } from './heartbeat.js';

export interface Switched<Device> {
  readonly device: Device;
  readonly power: PowerSwitch;
}

export type Pair<Device> = readonly [Switched<Device>, Switched<Device>];

/**
 * Two of one device, of which only one has power. Swapping is left to a monitor. It also cycles the
 * power of the one that is given up, so that swapping back may find it well again.
 */
export class RedundantPair<Device> {
  inUse: 0 | 1 = 0;
  private isWanted = true;
  private readonly heart: Heartbeat;

  /** `patience` is how long one may go without a good reading, its start-up included. */
  constructor(
    private readonly pair: Pair<Device>,
    private readonly patience: Microseconds,
    now: () => Microseconds,
  ) {
    this.heart = new Heartbeat(now);
    this.applyPower();
  }

  get device(): Device {
    return this.pair[this.inUse].device;
  }

  /** Whether the one in use has had its time, and given nothing good. */
  get isFailing(): boolean {
    return this.isWanted && isOverdue(this.heart, this.patience);
  }

  noteGood(): void {
    this.heart.hear();
  }

  swap(): void {
    this.inUse = this.inUse === 0 ? 1 : 0;
    this.heart.noteRestart();
    this.applyPower();
  }

  /** While it is not wanted both are off, and neither is failing. */
  setWanted(isWanted: boolean): void {
    if (isWanted === this.isWanted) return;
    this.isWanted = isWanted;
    this.heart.hear();
    this.applyPower();
  }

  private applyPower(): void {
    this.pair.forEach(({ power }, index) => power.set(this.isWanted && index === this.inUse));
  }
}

/** The same switches, with a driver on each device. */
export function mapPair<Port, Driver>(
  [first, second]: Pair<Port>,
  drive: (port: Port, index: 0 | 1) => Driver,
): Pair<Driver> {
  return [
    { ...first, device: drive(first.device, 0) },
    { ...second, device: drive(second.device, 1) },
  ];
}
