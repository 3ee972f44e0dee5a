import { add, addScaled, clamp, type Vector, X_AXIS, Y_AXIS, Z_AXIS } from '../../astro/vector.js';
import { bounded, enumeration, f64, noted, u8 } from '../../core/layout/index.js';
import { toSeconds } from '../../core/time.js';
import { noiseVector, vectorWithin } from '../space/chance.js';
import type { Part } from '../part.js';
import type { World } from '../world.js';

export const AXES = { x: X_AXIS, y: Y_AXIS, z: Z_AXIS } as const;
export const axisArgument = noted(enumeration(u8, { x: 0, y: 1, z: 2 }), { default: 'x' });

/** All in `unit`, and for each axis. Bias and scale error are what calibration has left. */
export interface SensorGrade {
  readonly unit: string;
  readonly noise: number;
  readonly largestBias: number;
  /** As a share of the reading. */
  readonly largestScaleError: number;
  readonly resolution: number;
  readonly range: number;
}

/** Gives a part the errors and faults of a three-axis sensor. Returns what it makes of a true value. */
export function addThreeAxisErrors(
  world: World,
  part: Part,
  grade: SensorGrade,
): (truth: Vector) => Vector {
  const { unit, range, resolution } = grade;
  const random = world.random(part.name);
  const bias = vectorWithin(random, grade.largestBias);
  const gain = add([1, 1, 1], vectorWithin(random, grade.largestScaleError));
  const amount = bounded(f64, { min: -range, max: range });
  let driftingSince = 0;
  let last: Vector | undefined;
  const stuck = part.addFault('stuck', {
    about: 'It repeats its last reading',
    kind: 'measurement',
    until: 'power-cycle',
  });
  const offset = part.addFault('offset', {
    about: 'One axis reads too high or too low',
    kind: 'measurement',
    args: { by: noted(amount, { unit }), axis: axisArgument },
    typical: { by: String(range / 100) },
  });
  const drift = part.addFault('drift', {
    about: 'The error of one axis grows steadily',
    kind: 'measurement',
    args: { rate: noted(amount, { unit: `${unit}/s` }), axis: axisArgument },
    typical: { rate: String(range / 10_000) },
    onStart() {
      driftingSince = world.now;
    },
  });
  const noisy = part.addFault('noise', {
    about: 'Its noise grows',
    kind: 'measurement',
    args: { times: noted(bounded(f64, { min: 1, max: 10_000 }), { default: '100' }) },
  });
  const convert = (value: number): number =>
    Math.round(clamp(value, range) / resolution) * resolution;
  return (truth) => {
    if (stuck.active && last) return last;
    let error = add(bias, noiseVector(random, grade.noise * (noisy.active?.times ?? 1)));
    if (offset.active) error = addScaled(error, AXES[offset.active.axis], offset.active.by);
    if (drift.active) {
      const grown = drift.active.rate * toSeconds(world.now - driftingSince);
      error = addScaled(error, AXES[drift.active.axis], grown);
    }
    last = [
      convert(truth[0] * gain[0] + error[0]),
      convert(truth[1] * gain[1] + error[1]),
      convert(truth[2] * gain[2] + error[2]),
    ];
    return last;
  };
}
