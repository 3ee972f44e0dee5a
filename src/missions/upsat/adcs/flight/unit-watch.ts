import { type Microseconds, minutes, seconds, type Sequence } from '../../../../core/index.js';
import type { AttitudeControl, Channel } from '../../../../flight/index.js';
import {
  type AdcsNode,
  APP,
  epsFunctions,
  ERRORS,
  type UpsatNode,
  type Unit,
} from '../../../../upsat-bus/flight/index.js';

const CHECK_PERIOD = seconds(5);
const RETRY_PERIOD = minutes(10);
/** Magnetometer 1 gives way when its mean error is this much worse than the other's. */
const MOST_EXCESS_NT = 500;
const EXCESS_WEIGHT = 0.1;
/** If both magnetometers are this far from the model, a coil has stayed on, or clock or TLE are wrong. */
const MOST_STRAY_NT = 2000;
const MOST_MISFIT_SHARE = 0.6;
/** Long enough for a monitor to cycle the coils. If the misfit outlasts that, the model is to blame. */
const COILS_SUSPECT_FOR = seconds(30);
/** Even a wrong model fits now and then. */
const TRUSTED_AGAIN_AFTER = minutes(30);
const MOST_WHEEL_ERROR_NMS = 1e-4;
/** Above this rate, B-dot must leave at most this share of it from one retry to the next. */
const PROGRESS = { aboveDegPerS: 0.5, share: 0.9 };
/** A unit's own switch may be stuck on. The rail of the whole node lies before it. */
const MOST_FUTILE_RETRIES = 3;

/** Judges sensors and actuators for the monitors, as the tasks `health` and `retry`. */
export class UnitWatch {
  private meanExcessNt = 0;
  private earlierDegPerS = Infinity;
  private futileRetries = 0;
  /** Without a model only a trial can tell which of two magnetometers that disagree is right. */
  private isTryingSecond = false;
  private misfit: { readonly since: Microseconds; readonly lastAt: Microseconds } | undefined;

  constructor(
    private readonly node: AdcsNode,
    private readonly subsystem: UpsatNode,
    private readonly control: AttitudeControl,
    private readonly units: Readonly<Record<Unit, Channel>>,
  ) {
    subsystem.every('health', CHECK_PERIOD, () => this.check());
    subsystem.every('retry', RETRY_PERIOD, () => this.retry(), RETRY_PERIOD);
  }

  /** Pointing by a wrong model winds up the wheel, and drains the battery through the coils. */
  get trustsModel(): boolean {
    return this.misfit === undefined;
  }

  /** Says whether a coil may be what is wrong. */
  private checkModel(): boolean {
    const { magnetometers, misfitShare } = this.control;
    const now = this.node.now();
    const isStray = magnetometers.every(({ strengthErrorNt }) => strengthErrorNt > MOST_STRAY_NT);
    const { since = now, lastAt = now } = this.misfit ?? {};
    if (isStray || misfitShare > MOST_MISFIT_SHARE) this.misfit = { since, lastAt: now };
    else if (now - lastAt >= TRUSTED_AGAIN_AFTER) this.misfit = undefined;
    return isStray && now - since < COILS_SUSPECT_FOR;
  }

  private check(): void {
    const { control, units } = this;
    const { areSensorsBad, areActuatorsBad, error } = this.node.parameters;
    const [first, second] = control.magnetometers;
    this.meanExcessNt += EXCESS_WEIGHT * (first.excessErrorNt - this.meanExcessNt || 0);
    const isBlamed = control.surroundings
      ? this.meanExcessNt > MOST_EXCESS_NT
      : this.isTryingSecond;
    const isFirstBad = first.status !== 'ok' || isBlamed;
    control.useMagnetometer(isFirstBad && second.status === 'ok' ? 1 : 0);
    const isSunMissed = control.expectsSun && control.sunSensor.status !== 'ok';
    const isAnyBad = [control.gyro, first, second].some(({ status }) => status !== 'ok');
    areSensorsBad.set(units.sensors.isOn && (isAnyBad || isSunMissed));
    const isWheelBad =
      Number.isNaN(control.wheelNms) || Math.abs(control.wheelErrorNms) > MOST_WHEEL_ERROR_NMS;
    const isCoilOn = this.checkModel();
    areActuatorsBad.set(units.torquers.isOn && (isWheelBad || isCoilOn));
    if (areSensorsBad.get()) error.set(ERRORS.sensors);
    else if (areActuatorsBad.get()) error.set(ERRORS.actuators);
    else error.set(control.surroundings && this.trustsModel ? ERRORS.none : ERRORS.tle);
  }

  /**
   * A monitor acts once, so a unit that fails again before it is seen well would stay down. And coils
   * give no sign of life but their effect.
   */
  private *retry(): Sequence {
    const { areSensorsBad, areActuatorsBad } = this.node.parameters;
    const { mode, rateDegPerS, magnetometers } = this.control;
    const mostDegPerS = Math.max(PROGRESS.aboveDegPerS, PROGRESS.share * this.earlierDegPerS);
    // Without a gyro nothing is known, so the coils are not trusted.
    const isTumbleLeft = mode === 'detumble' && !(rateDegPerS <= mostDegPerS);
    this.earlierDegPerS = rateDegPerS || 0;
    if (isTumbleLeft && magnetometers[0].disagreementNt > MOST_STRAY_NT)
      this.isTryingSecond = !this.isTryingSecond;
    if (areSensorsBad.get()) yield* this.units.sensors.cycle();
    if (areActuatorsBad.get() || isTumbleLeft) yield* this.units.torquers.cycle();
    this.escalate(isTumbleLeft && !Number.isNaN(rateDegPerS));
  }

  /** Only for want of B-dot. A dead gyro or spare, which nothing mends, must not restart the node. */
  private escalate(isSeenTumbling: boolean): void {
    const { control, units, subsystem } = this;
    const isBlind = control.magnetometers.every(({ status }) => status !== 'ok');
    const isFutile = units.sensors.isOn && (isBlind || (units.torquers.isOn && isSeenTumbling));
    this.futileRetries = isFutile ? this.futileRetries + 1 : 0;
    if (this.futileRetries >= MOST_FUTILE_RETRIES)
      subsystem.command(APP.eps, epsFunctions.powerCycle, { device: 'adcs' });
  }
}
