import {
  clamp,
  degrees,
  fitWithin,
  norm,
  radians,
  scale,
  type Vector,
  ZERO,
} from '../../../../astro/index.js';
import { type Microseconds, ms, toSeconds } from '../../../../core/index.js';
import {
  bDotDipole,
  Channel,
  dipoleFor,
  type Estimate,
  steer,
  type Target,
} from '../../../../flight/index.js';
import type { ActuatorPorts } from './board.js';
import type { Sensors } from './sensors.js';

export const CYCLE: Microseconds = ms(200);
/** The coils are on for all but the last cycle of a round. The next round begins with the field. */
export const CYCLES_PER_ROUND = 5;
const DUTY = (CYCLES_PER_ROUND - 1) / CYCLES_PER_ROUND;
/** Above the first rate B-dot takes over, until the second is reached. */
const TUMBLE_DEG_PER_S = { above: 3, until: 0.6 };
const DAMPING_PER_S = 0.02;
const TUNING = { fastestRadPerS: radians(0.5) };
const WHEEL_MEMORY_S = 10;

export type Goal = 'detumble' | 'pointing';

/** B-dot with the two coils, or nadir pointing with the wheel as well. */
export class Control {
  /** What it is in fact doing. */
  mode: Goal = 'detumble';
  /** NaN without a gyro. */
  rateDegPerS = NaN;
  /** By its own estimate. NaN unless it points. */
  pointingErrorDeg = NaN;
  /** NaN while the wheel is off, or does not answer. */
  wheelNms = NaN;
  /** How far the wheel's speed has strayed, over the last 10 s, from what was asked of it. */
  wheelErrorNms = 0;
  dipoleAm2: Vector = ZERO;
  /** It is off unless the goal is to point, since it takes a third of all power. */
  readonly wheelPower: Channel;
  private wheelTorqueNm = 0;
  private isTumbling = false;

  constructor(
    private readonly ports: ActuatorPorts,
    private readonly sensors: Sensors,
    private readonly inertiaKgM2: Vector,
    public goal: Goal,
  ) {
    // At once, since a wheel that coasts spins the body up.
    this.wheelPower = new Channel(ports.wheel.power, goal === 'pointing');
  }

  decide(estimate: Estimate | undefined, target: Target | undefined): void {
    const { fieldNt, previousFieldNt, rateRadPerS } = this.sensors;
    const { inertiaKgM2 } = this;
    this.watchWheel();
    this.watchRate(estimate?.rateRadPerS ?? rateRadPerS);
    this.wheelPower.set(this.goal === 'pointing' && !this.isTumbling);
    if (estimate && target && this.wheelPower.isOn && !Number.isNaN(this.wheelNms)) {
      const steering = steer(target, estimate, this.wheelNms, inertiaKgM2, TUNING);
      this.mode = 'pointing';
      this.pointingErrorDeg = degrees(steering.errorRad);
      this.wheelTorqueNm = clamp(steering.wheelTorqueNm, this.ports.wheel.device.mostTorqueNm);
      this.setDipole(fieldNt ? dipoleFor(steering.torqueNm, fieldNt) : ZERO);
      return;
    }
    const gainNms = DAMPING_PER_S * Math.min(...inertiaKgM2);
    const roundS = toSeconds(CYCLES_PER_ROUND * CYCLE);
    this.mode = 'detumble';
    this.pointingErrorDeg = NaN;
    this.wheelTorqueNm = 0;
    this.setDipole(
      fieldNt && previousFieldNt ? bDotDipole(previousFieldNt, fieldNt, roundS, gainNms) : ZERO,
    );
  }

  /** The coils' driver has power only for its pulse, which ends any latch-up within a second. */
  actuate(cycleOfRound: number): void {
    const { coils, wheel } = this.ports;
    wheel.device.setTorque(this.wheelTorqueNm);
    if (cycleOfRound === CYCLES_PER_ROUND - 1) coils.power.set(false);
    if (cycleOfRound !== 0) return;
    coils.power.set(true);
    coils.device.pulse(this.dipoleAm2, (CYCLES_PER_ROUND - 1) * CYCLE);
  }

  /** For a fail-safe shutdown. The wheel coasts, and hands its momentum over slowly. */
  switchOff(): void {
    this.ports.coils.power.set(false);
    this.wheelPower.set(false);
  }

  /** `meanAm2` is over a whole round. There is no coil for its X. */
  private setDipole([, y, z]: Vector): void {
    const { mostDipoleAm2 } = this.ports.coils.device;
    this.dipoleAm2 = fitWithin(scale([0, y, z], 1 / DUTY), mostDipoleAm2);
  }

  private watchRate(rateRadPerS: Vector | undefined): void {
    const { above, until } = TUMBLE_DEG_PER_S;
    this.rateDegPerS = rateRadPerS ? degrees(norm(rateRadPerS)) : NaN;
    if (rateRadPerS) this.isTumbling = this.rateDegPerS > (this.isTumbling ? until : above);
  }

  private watchWheel(): void {
    const cycleS = toSeconds(CYCLE);
    const expectedNms = this.wheelNms + this.wheelTorqueNm * cycleS;
    this.wheelNms = this.ports.wheel.device.readMomentumNms() ?? NaN;
    const kept = this.wheelErrorNms * (1 - cycleS / WHEEL_MEMORY_S);
    this.wheelErrorNms = Number.isNaN(expectedNms + this.wheelNms)
      ? 0
      : kept + this.wheelNms - expectedNms;
  }
}
