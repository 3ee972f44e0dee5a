import type { Surroundings } from '../../../astro/ephemeris.js';
import { multiply, type Quaternion, rotate, turnBy } from '../../../astro/quaternion.js';
import {
  clamp,
  degrees,
  radians,
  scale,
  type Vector,
  X_AXIS,
  ZERO,
} from '../../../astro/vector.js';
import type { Estimate } from '../../../flight/attitude/estimator.js';
import { attitudeFor, nadirTarget } from '../../../flight/attitude/targets.js';
import type { AdcsNode } from './board.js';

/** A wheel whose rotor has 5 · 10⁻⁶ kg m². */
const RPM_PER_NMS = 60 / (2 * Math.PI * 5e-6);

/** What a cycle of the controller has found. Whatever it lacks is reported as zeros. */
interface AttitudeState {
  readonly estimate: Estimate | undefined;
  readonly surroundings: Surroundings | undefined;
  readonly gyroRadPerS: Vector | undefined;
  readonly fieldsNt: readonly [Vector | undefined, Vector | undefined];
  readonly sun: Vector | undefined;
  readonly expectsSun: boolean;
  readonly wheelNms: number;
  /** Of each coil's full strength. */
  readonly coilShares: Vector;
}

/** Yaw about Z, then pitch about Y, then roll about X. */
export function turnOf(angles: Readonly<Record<'roll' | 'pitch' | 'yaw', number>>): Quaternion {
  const { roll, pitch, yaw } = angles;
  const yawAndPitch = multiply(turnBy([0, 0, radians(yaw)]), turnBy([0, radians(pitch), 0]));
  return multiply(yawAndPitch, turnBy([radians(roll), 0, 0]));
}

/** Roll, pitch and yaw against the orbit's frame, in which X is down and Z across the orbit. */
function anglesOf(attitude: Quaternion, surroundings: Surroundings): Vector {
  const [w, x, y, z] = attitudeFor(nadirTarget(surroundings));
  const turn = multiply([-w, x, y, z], attitude);
  const nose = rotate(turn, X_AXIS);
  const roll = Math.atan2(rotate(turn, [0, 1, 0])[2], rotate(turn, [0, 0, 1])[2]);
  return [roll, -Math.asin(clamp(nose[2], 1)), Math.atan2(nose[1], nose[0])];
}

export function reportAttitude({ parameters }: AdcsNode, state: AttitudeState): void {
  const { estimate, surroundings, gyroRadPerS, fieldsNt, sun, coilShares } = state;
  const { roll, pitch, yaw, rollRate, pitchRate, yawRate } = parameters;
  const set = (slots: readonly (typeof roll)[], vector: Vector = ZERO): void =>
    slots.forEach((slot, axis) => slot.set(vector[axis] ?? 0));
  const setAxes = (
    name: 'position' | 'gyro' | 'field' | 'secondField' | 'sun',
    vector: Vector | undefined,
  ): void => set([parameters[`${name}X`], parameters[`${name}Y`], parameters[`${name}Z`]], vector);
  const angles = estimate && surroundings ? anglesOf(estimate.attitude, surroundings) : ZERO;
  set([roll, pitch, yaw], scale(angles, degrees(1)));
  set(
    [rollRate, pitchRate, yawRate],
    scale(estimate?.rateRadPerS ?? gyroRadPerS ?? ZERO, degrees(1)),
  );
  setAxes('position', surroundings?.positionKm);
  setAxes('gyro', gyroRadPerS);
  setAxes('field', fieldsNt[0]);
  setAxes('secondField', fieldsNt[1]);
  setAxes('sun', sun);
  parameters.sunSeen.set(Number(sun !== undefined));
  parameters.sunExpected.set(Number(state.expectsSun));
  parameters.wheelRpm.set(state.wheelNms * RPM_PER_NMS);
  parameters.torquerY.set(100 * coilShares[1]);
  parameters.torquerZ.set(100 * coilShares[2]);
}
