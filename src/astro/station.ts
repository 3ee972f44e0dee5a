import type { UnixTime } from '../core/utc.js';
import {
  earthFixedKm,
  localAxes,
  type LocalAxes,
  overGround,
  type Place,
  toEarthFixed,
  toInertial,
} from './frames.js';
import type { OrbitState } from './orbit.js';
import { degrees, dot, norm, subtract, unit, type Vector } from './vector.js';

export interface LookAngles {
  /** Clockwise from north. */
  readonly azimuthDeg: number;
  /** Geometric, without refraction. */
  readonly elevationDeg: number;
  readonly rangeKm: number;
  /** Positive while the satellite recedes. */
  readonly rangeRateKmPerS: number;
}

/** Below this, hills and buildings hide a satellite from most stations. */
export const USUAL_MIN_ELEVATION_DEG = 5;

export class Station {
  private readonly positionKm: Vector;
  private readonly axes: LocalAxes;

  constructor(
    readonly place: Place,
    /** The lowest that it can work a satellite. */
    readonly minElevationDeg = 0,
  ) {
    this.positionKm = earthFixedKm(place);
    this.axes = localAxes(place);
  }

  look({ positionKm, velocityKmPerS }: OrbitState, time: UnixTime): LookAngles {
    const { north, east, up } = this.axes;
    const sight = subtract(toEarthFixed(positionKm, time), this.positionKm);
    const rangeKm = norm(sight);
    const motion = toEarthFixed(overGround(positionKm, velocityKmPerS), time);
    return {
      azimuthDeg: (degrees(Math.atan2(dot(sight, east), dot(sight, north))) + 360) % 360,
      elevationDeg: degrees(Math.asin(Math.min(1, dot(sight, up) / rangeKm))),
      rangeKm,
      rangeRateKmPerS: dot(sight, motion) / rangeKm,
    };
  }

  /** The inertial direction in which a satellite sees the station. */
  directionFrom(positionKm: Vector, time: UnixTime): Vector {
    return unit(subtract(toInertial(this.positionKm, time), positionKm));
  }
}
