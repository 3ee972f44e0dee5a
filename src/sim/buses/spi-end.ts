import type { Random } from '../../core/random.js';
import type { World } from '../world.js';
import type { SpiTarget } from './spi-target.js';

interface Bus {
  readonly world: World;
  readonly targets: ReadonlyMap<number, SpiTarget>;
  readonly random: Random;
  /** What the bus's faults make of a byte. */
  toDevices(byte: number): number;
  fromDevices(byte: number): number;
  isStalled(): boolean;
}

/** An SPI bus as a chip's controller meets it. */
export class SpiEnd {
  /** Each line that is low, and whether its device has been clocked since. */
  private readonly selected = new Map<number, boolean>();

  constructor(private readonly bus: Bus) {}

  get isStalled(): boolean {
    return this.bus.isStalled();
  }

  /** True if a device is selected whose model takes only whole transfers. */
  get isUnheard(): boolean {
    for (const line of this.selected.keys()) {
      const target = this.bus.targets.get(line);
      if (target && !target.shifter) return true;
    }
    return false;
  }

  setSelected(line: number, isSelected: boolean): void {
    const wasClocked = this.selected.get(line);
    if (isSelected) this.selected.set(line, wasClocked ?? false);
    else this.selected.delete(line);
    if (!isSelected && wasClocked === true) this.bus.targets.get(line)?.shifter?.deselect();
  }

  /** The byte that comes back. Of several devices that are selected at once, a 0 wins. */
  exchange(byte: number, clockHz: number): number {
    const { bus, selected } = this;
    const heard = bus.toDevices(byte);
    let answer = 0xff;
    for (const [line, wasClocked] of selected) {
      const { shifter, maxClockHz = Infinity } = bus.targets.get(line) ?? {};
      if (clockHz > maxClockHz) answer &= bus.random.below(256);
      else if (shifter) {
        if (!wasClocked) shifter.select(clockHz);
        selected.set(line, true);
        answer &= shifter.shift(heard);
      }
    }
    answer = bus.fromDevices(answer);
    bus.world.trace.addNumber(bus.world.now).addNumber((byte << 8) | answer);
    return answer;
  }
}
