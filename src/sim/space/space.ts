import { type Elements, sunSynchronous } from '../../astro/elements.js';
import { Ephemeris, KNOT_SPACING, type Surroundings } from '../../astro/ephemeris.js';
import { type Place, placeOf } from '../../astro/frames.js';
import { Orbit } from '../../astro/orbit.js';
import { multiply, type Quaternion, rotateBack, turnBy } from '../../astro/quaternion.js';
import type { LookAngles, Station } from '../../astro/station.js';
import { litFraction } from '../../astro/sun.js';
import { add, dot, norm, radians, scale, unit, type Vector, ZERO } from '../../astro/vector.js';
import { bounded, f64, noted } from '../../core/layout/index.js';
import type { Random } from '../../core/random.js';
import { type Microseconds, minutes, seconds, toSeconds } from '../../core/time.js';
import type { UnixTime } from '../../core/utc.js';
import type { World } from '../world.js';
import { anyAttitude, anyDirection, vectorWithin } from './chance.js';
import { FREE_WHEEL, type Motion, RigidBody, type WheelDrive } from './rigid-body.js';
import { THREE_UNIT } from './structures.js';
import { edgesOf, type Structure, torqueDuring } from './torques.js';
import { registerTruths } from './truths.js';

interface SpaceOptions {
  /** Without them, a 500 km sun-synchronous orbit that begins with the world. */
  readonly elements?: Elements;
  readonly structure?: Structure;
  /** At time zero, about an axis and from an attitude that the seed chooses. 10°/s unless given. */
  readonly tumbleDegPerS?: number;
  /** The longest step of the integration: 1 s unless given. Fast motion divides it further. */
  readonly step?: Microseconds;
}

const SUNLIGHT_AT_ONE_AU_W_PER_M2 = 1361;
const UNMODELLED_NT = 60;
const LOOK_AHEAD = minutes(10);
const MOST_ROUGH_TURN_RAD = 0.05;

/** Stands for the currents above the air, so that the true field is not the on-board model's. */
function unmodelledField(random: Random): (time: UnixTime) => Vector {
  const phases = vectorWithin(random, Math.PI);
  const wave = (time: UnixTime, period: Microseconds, phase: number): number =>
    UNMODELLED_NT * Math.sin((2 * Math.PI * (time % period)) / period + phase);
  return (time) => [
    wave(time, minutes(23), phases[0]),
    wave(time, minutes(37), phases[1]),
    wave(time, minutes(53), phases[2]),
  ];
}

/**
 * The satellite in its orbit: where it is, how it turns, and what it sees.
 *
 * Motion is integrated on demand, in whole steps from the last change of an actuator. The part of a
 * step that leads up to now is never built upon, so looking does not alter the history.
 */
export class Space {
  readonly orbit: Orbit;
  readonly body: RigidBody;
  readonly structure: Structure;
  private readonly step: Microseconds;
  private readonly ephemeris: Ephemeris;
  private coilsAm2 = ZERO;
  private wheelDrive = FREE_WHEEL;
  private settled: Motion;
  private settledAt: Microseconds;
  private latest: Motion;
  private latestAt: Microseconds;
  private seen: { at: Microseconds; surroundings: Surroundings } | undefined;
  private light = ZERO;
  private lightAt: Microseconds = -1;

  constructor(
    private readonly world: World,
    options: SpaceOptions = {},
  ) {
    const { elements = sunSynchronous(world.start), tumbleDegPerS = 10 } = options;
    const random = world.random('space');
    this.structure = options.structure ?? THREE_UNIT;
    this.step = options.step ?? seconds(1);
    if (!(this.step >= 1)) throw new RangeError(`${this.step} is no step`);
    this.orbit = new Orbit(elements);
    this.body = new RigidBody(this.structure.inertiaKgM2);
    this.ephemeris = new Ephemeris(this.orbit, unmodelledField(random));
    this.latestAt = this.settledAt = world.now;
    this.latest = this.settled = {
      attitude: anyAttitude(random),
      rateRadPerS: scale(anyDirection(random), radians(tumbleDegPerS)),
      wheelNms: 0,
    };
    this.addFaults(random);
    registerTruths(world, this);
    this.checkOrbitAhead();
    world.timeline.every(LOOK_AHEAD, () => this.checkOrbitAhead());
  }

  /** The body's edges, along its X, Y and Z. */
  get sizeM(): Vector {
    return edgesOf(this.structure);
  }

  /** The true date, whatever any clock on board says. */
  get time(): UnixTime {
    return this.world.start + this.world.now;
  }

  /** Position, velocity, Sun and field, along inertial axes. */
  get surroundings(): Surroundings {
    const { now } = this.world;
    if (this.seen?.at !== now) this.seen = { at: now, surroundings: this.ephemeris.at(this.time) };
    return this.seen.surroundings;
  }

  /** Attitude, rate and the wheel's momentum. */
  get motion(): Motion {
    const { now } = this.world;
    if (this.latestAt === now) return this.latest;
    this.takeWholeSteps();
    this.latest = now === this.settledAt ? this.settled : this.advanced(now - this.settledAt);
    this.latestAt = now;
    return this.latest;
  }

  /** As of the last whole step, for what looks often and can be that late. */
  get recentRateRadPerS(): Vector {
    this.takeWholeSteps();
    return this.settled.rateRadPerS;
  }

  get place(): Place {
    return placeOf(this.surroundings.positionKm, this.time);
  }

  /** From 0 in the Earth's shadow to 1 in full sunlight. */
  get litFraction(): number {
    const { positionKm, sunAu } = this.surroundings;
    return litFraction(positionKm, sunAu);
  }

  /** On a surface that faces the Sun, with eclipse and season. */
  get sunlightWPerM2(): number {
    const { sunAu } = this.surroundings;
    return (SUNLIGHT_AT_ONE_AU_W_PER_M2 * this.litFraction) / dot(sunAu, sunAu);
  }

  /**
   * Towards the Sun, and as long as its light is strong. For panels and heat, which are asked at odd
   * moments: within a step, a slow turn is carried on at its rate, and not integrated.
   */
  get sunlightInBodyWPerM2(): Vector {
    const { now } = this.world;
    if (this.lightAt !== now) {
      const strength = this.sunlightWPerM2;
      const inertial = scale(unit(this.surroundings.sunAu), strength);
      this.light = strength > 0 ? rotateBack(this.roughAttitude(), inertial) : ZERO;
      this.lightAt = now;
    }
    return this.light;
  }

  /** A unit vector, in eclipse too. */
  get sunInBody(): Vector {
    return unit(this.inBody(this.surroundings.sunAu));
  }

  /** A unit vector towards the Earth's centre. */
  get nadirInBody(): Vector {
    return scale(unit(this.inBody(this.surroundings.positionKm)), -1);
  }

  get fieldInBodyNt(): Vector {
    return this.inBody(this.surroundings.fieldNt);
  }

  lookFrom(station: Station): LookAngles {
    return station.look(this.surroundings, this.time);
  }

  /** A unit vector towards the station, for an antenna's pattern. */
  stationInBody(station: Station): Vector {
    return this.inBody(station.directionFrom(this.surroundings.positionKm, this.time));
  }

  /** For the torquers. */
  setDipole(coilsAm2: Vector): void {
    this.settle(this.motion);
    this.coilsAm2 = coilsAm2;
  }

  /** For the wheel. */
  setWheelDrive(drive: WheelDrive): void {
    this.settle(this.motion);
    this.wheelDrive = drive;
  }

  /** For a run that goes on from another. */
  setRate(rateRadPerS: Vector): void {
    this.settle({ ...this.motion, rateRadPerS });
  }

  private inBody(inertial: Vector): Vector {
    return rotateBack(this.motion.attitude, inertial);
  }

  private takeWholeSteps(): void {
    for (; this.settledAt + this.step <= this.world.now; this.settledAt += this.step)
      this.settled = this.advanced(this.step);
  }

  private roughAttitude(): Quaternion {
    const turn = scale(this.recentRateRadPerS, toSeconds(this.world.now - this.settledAt));
    return norm(turn) < MOST_ROUGH_TURN_RAD
      ? multiply(this.settled.attitude, turnBy(turn))
      : this.motion.attitude;
  }

  private settle(motion: Motion): void {
    this.latest = this.settled = motion;
    this.latestAt = this.settledAt = this.world.now;
  }

  private advanced(duration: Microseconds): Motion {
    const { settled } = this;
    const timeS = toSeconds(duration);
    const surroundings = this.ephemeris.at(this.world.start + this.settledAt + duration / 2);
    const midway = multiply(settled.attitude, turnBy(scale(settled.rateRadPerS, timeS / 2)));
    const torque = torqueDuring(this.structure, surroundings, midway, this.coilsAm2);
    return this.body.advance(settled, timeS, this.wheelDrive, torque);
  }

  /** A decay must end the run with its reason, and not be thrown at flight code through a sensor. */
  private checkOrbitAhead(): void {
    const first = Math.floor(this.time / KNOT_SPACING);
    for (let knot = first; knot <= first + LOOK_AHEAD / KNOT_SPACING + 1; knot++)
      this.orbit.stateAt(knot * KNOT_SPACING);
  }

  private addFaults(random: Random): void {
    const part = this.world.addPart({
      name: 'body',
      kind: 'environment',
      about: 'The satellite as a rigid body in orbit',
    });
    part.addFault('tumble', {
      about: 'A knock or a leak adds to its rate, about some axis',
      args: { rate: noted(bounded(f64, { min: 0, max: 360 }), { unit: '°/s', default: '10' }) },
      momentary: true,
      onStart: ({ rate }) => {
        const knock = scale(anyDirection(random), radians(rate));
        this.setRate(add(this.motion.rateRadPerS, knock));
      },
    });
  }
}
