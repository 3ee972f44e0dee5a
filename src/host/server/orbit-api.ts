// What crosses the API for a mission in orbit. Types only, so that the console can share them.
import type { Place } from '../../astro/frames.js';
import type { Span } from '../../astro/passes.js';
import type { Quaternion } from '../../astro/quaternion.js';
import type { Vector } from '../../astro/vector.js';
import type { Microseconds } from '../../core/time.js';
import type { UnixTime } from '../../core/utc.js';

/** In degrees, and in GeoJSON's order. */
export type Point = [longitude: number, latitude: number];

/** The attitude that the satellite last reported. */
export interface Estimate {
  readonly at: UnixTime;
  readonly attitude: Quaternion;
  /** From the true attitude at the moment when the report came. */
  readonly errorDeg: number;
}

/** Where the satellite is at one moment. Directions are unit vectors along inertial axes. */
export interface OrbitMoment {
  readonly at: UnixTime;
  readonly beneath: Point;
  readonly beneathSun: Point;
  readonly heightKm: number;
  readonly sun: Vector;
  readonly nadir: Vector;
  readonly heading: Vector;
  readonly litFraction: number;
  /** Seen from the station. */
  readonly elevationDeg: number;
}

/** The same with what only a simulator knows. */
export interface TrueMoment extends OrbitMoment {
  /** The body's edges, along its X, Y and Z. */
  readonly sizeM: Vector;
  readonly attitude: Quaternion;
  /** About the body's axes. */
  readonly rateRadPerS: Vector;
  /** Whether each deployable part is out. */
  readonly deployed: Readonly<Record<string, boolean>>;
  readonly isAntennaOut: boolean;
  /** `watts` is positive while it charges. */
  readonly battery?: { readonly chargePercent: number; readonly watts: number };
  readonly estimate?: Estimate;
}

/** What the orbit alone decides, from one orbit ago. */
export interface OrbitForecast {
  readonly period: Microseconds;
  readonly station: Place & { readonly minElevationDeg: number };
  readonly track: readonly { readonly at: UnixTime; readonly beneath: Point }[];
  readonly eclipses: readonly Span[];
  readonly passes: readonly (Span & { readonly maxElevationDeg: number })[];
  /** Why the lists are empty: the orbit decays within them. */
  readonly failure?: string;
}
