import type { Surroundings } from '../../astro/ephemeris.js';
import { TESLA_PER_NT } from '../../astro/field.js';
import { EARTH_GRAVITY_KM3_PER_S2, EARTH_RADIUS_KM, overGround } from '../../astro/frames.js';
import { type Quaternion, rotateBack } from '../../astro/quaternion.js';
import { add, addScaled, cross, norm, scale, type Vector } from '../../astro/vector.js';
import type { Torque } from './rigid-body.js';

/** A box, with its edges along its principal axes. */
export interface Structure {
  readonly inertiaKgM2: Vector;
  /** Of the faces across X, Y and Z. */
  readonly faceAreasM2: Vector;
  /** From the centre of mass to the centre of the box, where drag acts. */
  readonly centreOffsetM: Vector;
  /** What its wiring and metal leave when the torquers are off. */
  readonly residualDipoleAm2: Vector;
}

/** In metres, along X, Y and Z. */
export function edgesOf({ faceAreasM2: [x, y, z] }: Structure): Vector {
  return scale([1 / x, 1 / y, 1 / z], Math.sqrt(x * y * z));
}

const DRAG_COEFFICIENT = 2.2;
/** One exponential, for middling solar activity. The real air varies tenfold with the Sun. */
const AIR = { altitudeKm: 500, densityKgPerM3: 7e-13, scaleHeightKm: 60 };

function gravityGradient(inertia: Vector, positionKm: Vector): Vector {
  const radiusKm = norm(positionKm);
  const squared = radiusKm * radiusKm;
  const by = (3 * EARTH_GRAVITY_KM3_PER_S2) / (squared * squared * radiusKm);
  return [
    by * (inertia[2] - inertia[1]) * positionKm[1] * positionKm[2],
    by * (inertia[0] - inertia[2]) * positionKm[2] * positionKm[0],
    by * (inertia[1] - inertia[0]) * positionKm[0] * positionKm[1],
  ];
}

function drag(structure: Structure, altitudeKm: number, wind: Vector): Vector {
  const { faceAreasM2: areas, centreOffsetM } = structure;
  const density = AIR.densityKgPerM3 * Math.exp((AIR.altitudeKm - altitudeKm) / AIR.scaleHeightKm);
  const sweptM3PerS =
    areas[0] * Math.abs(wind[0]) + areas[1] * Math.abs(wind[1]) + areas[2] * Math.abs(wind[2]);
  return cross(centreOffsetM, scale(wind, 0.5 * DRAG_COEFFICIENT * density * sweptM3PerS));
}

/**
 * The torque during one step, in the surroundings and at the attitude of its middle. The magnetic
 * torque follows the attitude within the step; gravity and drag, a hundred times weaker, are held.
 */
export function torqueDuring(
  structure: Structure,
  { positionKm, velocityKmPerS, fieldNt }: Surroundings,
  midway: Quaternion,
  coilsAm2: Vector,
): Torque {
  const windMPerS = rotateBack(midway, scale(overGround(positionKm, velocityKmPerS), -1000));
  const weak = add(
    gravityGradient(structure.inertiaKgM2, rotateBack(midway, positionKm)),
    drag(structure, norm(positionKm) - EARTH_RADIUS_KM, windMPerS),
  );
  const dipoleAm2 = add(coilsAm2, structure.residualDipoleAm2);
  return (attitude) =>
    addScaled(weak, cross(dipoleAm2, rotateBack(attitude, fieldNt)), TESLA_PER_NT);
}
