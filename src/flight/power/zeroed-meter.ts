import type { MeteredSwitch } from '../../hal/power.js';

/**
 * Takes what a switch's meter reads while the switch is open as its zero. So a meter that reads too
 * high costs its load one power cycle, and not one after another.
 */
export class ZeroedMeter {
  private zeroWatts = 0;

  constructor(private readonly power: MeteredSwitch) {}

  /** Call it often enough to fall within a power cycle. An open switch gives the plain reading. */
  readWatts(): number {
    const watts = this.power.readWatts();
    if (!this.power.isClosed()) {
      this.zeroWatts = watts;
      return watts;
    }
    // No load gives power back, so the error has gone.
    if (watts < this.zeroWatts) this.zeroWatts = 0;
    return watts - this.zeroWatts;
  }
}
