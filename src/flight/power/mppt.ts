import type { SolarConverter } from '../../hal/power.js';

const DUTY_STEP = 0.004;
/** Below this, a change in power is noise. */
const LEAST_WATTS = 0.02;

/**
 * Maximum power point tracking, by perturb and observe. Call `perturb`, let the converter settle
 * for a millisecond or two, and call `observe`: with the two readings so close, a tumble's changing
 * light cannot mislead it.
 */
export class Mppt {
  /** What the panels gave at the last look. */
  watts = 0;
  private duty: number | undefined;
  private step = DUTY_STEP;

  constructor(
    private readonly converter: SolarConverter,
    /** A voltage at which the panels deliver even in dim light. It starts from there at each dawn. */
    private readonly startVolts: number,
  ) {}

  perturb(batteryVolts: number): void {
    // With no reading there is no duty to start from, and one of NaN would last until dusk.
    if (this.duty === undefined && Number.isNaN(batteryVolts)) return;
    this.watts = this.measure();
    if (this.duty === undefined || (this.watts < LEAST_WATTS && !Number.isNaN(batteryVolts))) {
      this.duty = batteryVolts / (batteryVolts + this.startVolts);
    }
    this.converter.setDuty(this.duty + this.step);
  }

  observe(): void {
    if (this.duty === undefined) return;
    if (this.measure() > this.watts) this.duty += this.step;
    else this.step = -this.step;
    this.converter.setDuty(this.duty);
  }

  private measure(): number {
    return this.converter.readPanelVolts() * this.converter.readPanelAmps();
  }
}
