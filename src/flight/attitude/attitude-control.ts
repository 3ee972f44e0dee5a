import type { Surroundings } from '../../astro/ephemeris.js';
import type { Quaternion } from '../../astro/quaternion.js';
import type { Station } from '../../astro/station.js';
import { litFraction } from '../../astro/sun.js';
import {
  clamp,
  degrees,
  fitWithin,
  norm,
  radians,
  scale,
  type Vector,
  ZERO,
} from '../../astro/vector.js';
import { type Microseconds, seconds, toSeconds } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import type { AttitudePorts } from '../../hal/attitude.js';
import type { FlightNode } from '../kernel/node.js';
import { bDotDipole } from './b-dot.js';
import { type Estimate, Estimator } from './estimator.js';
import { Navigator } from './navigator.js';
import { dipoleFor, steer } from './pointing.js';
import { PulseTiming } from './pulse-timing.js';
import { MagnetometerWatch, SensorWatch } from './sensor-watch.js';
import { nadirTarget, sunTarget, type Target, turnedBy } from './targets.js';

type AttitudeMode = 'off' | 'detumble' | 'sun' | 'nadir';

/** `mission` is nadir over the station, and the Sun elsewhere. */
type AttitudeGoal = AttitudeMode | 'mission';

export interface AttitudeSettings {
  readonly inertiaKgM2: Vector;
  readonly station: Station;
  /** At most 1 s, which is the default. */
  readonly period?: Microseconds;
  /** Above the first rate B-dot takes over, until the second is reached: 3 and 0.5°/s unless given. */
  readonly tumbleDegPerS?: { readonly above: number; readonly until: number };
  /** 1.5°/s unless given. It must stay below the rate at which B-dot takes over. */
  readonly fastestSlewDegPerS?: number;
}

/** The share of a cycle for which the torquers are on. The rest is for their field to die away. */
const DUTY = 0.8;
/** B-dot's gain, as the rate at which it slows a spin about the lightest axis. */
const DAMPING_PER_S = 0.012;
/** Slow enough for B-dot to take the momentum away as fast as the body gets it. */
const WHEEL_RUN_DOWN = { perS: 0.01, mostNm: 2e-7 };
const WHEEL_MEMORY_S = 10;
const MISFIT_MEMORY_S = 120;

/**
 * The attitude cycle: measure while the torquers are off, estimate, then actuate. It falls back on
 * B-dot whenever it cannot point. It reports on its sensors, and leaves their recovery to monitors.
 */
export class AttitudeControl {
  goal: AttitudeGoal = 'off';
  /** Factors on the controllers' gains. */
  gains = { bDot: 1, stiffness: 1, damping: 1 };
  /** The attitude wanted in `nadir`, against X down and Z along the orbit's normal. */
  nadirOffset: Quaternion | undefined;
  /** What it is in fact doing. */
  mode: AttitudeMode = 'off';
  estimate: Estimate | undefined;
  /** By the on-board models, at the last cycle. */
  surroundings: Surroundings | undefined;
  /** Of the last cycle's pulse. */
  dipoleAm2: Vector = ZERO;
  /** NaN without a gyro. */
  rateDegPerS = NaN;
  /** By its own estimate. NaN unless it points. */
  pointingErrorDeg = NaN;
  /** NaN while the wheel does not answer. */
  wheelNms = NaN;
  /** How far the wheel's speed has strayed, over the last 10 s, from what was asked of it. */
  wheelErrorNms = 0;
  /** The share of the last two minutes in which the Sun or the field did not fit the estimate. */
  misfitShare = 0;
  /** Whether, by the model, the satellite is in full sunlight. */
  expectsSun = false;
  /** Until it has elements, the satellite can only detumble. */
  readonly navigator = new Navigator();
  readonly gyro = new SensorWatch();
  readonly sunSensor = new SensorWatch();
  readonly magnetometers = [new MagnetometerWatch(), new MagnetometerWatch()] as const;
  /** After each cycle: the time to copy the figures above into parameters. */
  readonly cycled = new Topic();
  private readonly estimator = new Estimator();
  private readonly period: Microseconds;
  private inUse: 0 | 1 = 0;
  private isTumbling = false;
  private previousFieldNt: Vector | undefined;
  private wheelTorqueNm = 0;
  private measuredAt: Microseconds = -Infinity;
  private readonly timing: PulseTiming;

  constructor(
    private readonly node: FlightNode,
    private readonly ports: AttitudePorts,
    private readonly settings: AttitudeSettings,
  ) {
    const { period = seconds(1) } = settings;
    this.period = period;
    this.timing = new PulseTiming(() => node.now(), ports.torquers.decayTime, period * DUTY);
    node.every({ name: 'attitude', period }, () => this.cycle());
  }

  get magnetometerInUse(): 0 | 1 {
    return this.inUse;
  }

  /** Cycles on end in which the Sun or the field did not fit the estimate. */
  get doubtfulCycles(): number {
    return this.estimator.doubtfulCycles;
  }

  useMagnetometer(index: 0 | 1): void {
    if (index === this.inUse) return;
    this.inUse = index;
    // The step from one's bias to the other's is no change of the field.
    this.previousFieldNt = undefined;
    this.estimator.doubt();
  }

  private cycle(): void {
    const now = this.node.now();
    // After a cycle that ran late, the next is due while its pulse is still on.
    if (this.timing.timeToQuiet > 0) return;
    const elapsedS = toSeconds(now - this.measuredAt);
    const model = this.navigator.at(this.node.board.realTimeClock.now());
    this.measuredAt = now;
    this.surroundings = model;
    this.measure(model, elapsedS);
    this.mode = this.chooseMode();
    this.actuate(model, elapsedS);
    this.cycled.publish();
  }

  private measure(model: Surroundings | undefined, elapsedS: number): void {
    const { ports, gyro, sunSensor, magnetometers } = this;
    const modelNt = model ? norm(model.fieldNt) : NaN;
    this.expectsSun = model !== undefined && litFraction(model.positionKm, model.sunAu) === 1;
    gyro.take(ports.gyro.readRadPerS());
    sunSensor.take(ports.sunSensor.readDirection());
    magnetometers[0].take(ports.magnetometers[0].readNt());
    magnetometers[1].take(ports.magnetometers[1].readNt());
    magnetometers[0].compare(magnetometers[1], modelNt);
    magnetometers[1].compare(magnetometers[0], modelNt);
    const fieldNt = magnetometers[this.inUse].reading;
    const readings = { rateRadPerS: gyro.reading, fieldNt, sun: sunSensor.reading };
    this.estimate = this.estimator.update(readings, model, elapsedS);
    const weight = toSeconds(this.period) / MISFIT_MEMORY_S;
    this.misfitShare += (Number(this.doubtfulCycles > 0) - this.misfitShare) * weight;
    const rate = this.estimate?.rateRadPerS ?? gyro.reading;
    this.rateDegPerS = rate ? degrees(norm(rate)) : NaN;

    const expectedNms = this.wheelNms + this.wheelTorqueNm * elapsedS;
    this.wheelNms = ports.wheel.readMomentumNms() ?? NaN;
    const kept = this.wheelErrorNms * Math.max(0, 1 - elapsedS / WHEEL_MEMORY_S);
    this.wheelErrorNms = kept + (this.wheelNms - expectedNms || 0);
  }

  private chooseMode(): AttitudeMode {
    const { goal, settings } = this;
    const { above = 3, until = 0.5 } = settings.tumbleDegPerS ?? {};
    // A gap in the gyro's readings is no tumble, and must not cost the wait for the lower rate.
    if (!Number.isNaN(this.rateDegPerS))
      this.isTumbling = this.rateDegPerS > (this.isTumbling ? until : above);
    if (goal === 'off') return 'off';
    if (this.isTumbling || !this.estimate || Number.isNaN(this.wheelNms)) return 'detumble';
    if (goal !== 'mission') return goal;
    const time = this.node.board.realTimeClock.now();
    return this.navigator.isNear(settings.station, time) ? 'nadir' : 'sun';
  }

  private actuate(model: Surroundings | undefined, elapsedS: number): void {
    const { mode, estimate, previousFieldNt } = this;
    const { inertiaKgM2, fastestSlewDegPerS = 1.5 } = this.settings;
    const { bDot, stiffness, damping } = this.gains;
    const fieldNt = this.magnetometers[this.inUse].reading;
    this.previousFieldNt = fieldNt;
    this.dipoleAm2 = ZERO;
    if ((mode === 'sun' || mode === 'nadir') && estimate && model) {
      const target = mode === 'sun' ? sunTarget(model) : this.nadirTarget(model);
      const tuning = { stiffness, damping, fastestRadPerS: radians(fastestSlewDegPerS) };
      const steering = steer(target, estimate, this.wheelNms, inertiaKgM2, tuning);
      this.pointingErrorDeg = degrees(steering.errorRad);
      this.driveWheel(steering.wheelTorqueNm);
      if (fieldNt) this.pulse(dipoleFor(steering.torqueNm, fieldNt));
      return;
    }
    this.pointingErrorDeg = NaN;
    const runDownNm = clamp(-WHEEL_RUN_DOWN.perS * this.wheelNms, WHEEL_RUN_DOWN.mostNm);
    this.driveWheel(mode === 'off' ? 0 : runDownNm || 0);
    if (mode === 'detumble' && fieldNt && previousFieldNt) {
      const gainNms =
        bDot * DAMPING_PER_S * Math.min(inertiaKgM2[0], inertiaKgM2[1], inertiaKgM2[2]);
      this.pulse(bDotDipole(previousFieldNt, fieldNt, elapsedS, gainNms));
    }
  }

  private nadirTarget(model: Surroundings): Target {
    const target = nadirTarget(model);
    return this.nadirOffset ? turnedBy(target, this.nadirOffset) : target;
  }

  private driveWheel(torqueNm: number): void {
    this.wheelTorqueNm = clamp(torqueNm, this.ports.wheel.mostTorqueNm);
    this.ports.wheel.setTorque(this.wheelTorqueNm);
  }

  /** `meanAm2` is over the whole cycle. */
  private pulse(meanAm2: Vector): void {
    const { torquers } = this.ports;
    const duration = Math.round(this.period * DUTY);
    this.dipoleAm2 = fitWithin(scale(meanAm2, 1 / DUTY), torquers.mostDipoleAm2);
    torquers.pulse(this.dipoleAm2, duration);
    this.timing.notePulse(duration);
  }
}
