import {
  add,
  addScaled,
  cross,
  dot,
  radians,
  scale,
  unit,
  type Vector,
  ZERO,
} from '../../astro/vector.js';
import { bounded, enumeration, f64, noted, u8 } from '../../core/layout/index.js';
import type { SunSensor } from '../../hal/attitude.js';
import { rotate, turnBy } from '../../astro/quaternion.js';
import type { Life } from '../life.js';
import { noiseVector, vectorWithin } from '../space/chance.js';
import type { Space } from '../space/space.js';
import type { World } from '../world.js';
import { type DeviceOptions, PoweredDevice } from './powered-device.js';
import { AXES, axisArgument } from './three-axis-sensor.js';

const FACES: Readonly<Record<string, Vector>> = {
  xp: [1, 0, 0],
  xm: [-1, 0, 0],
  yp: [0, 1, 0],
  ym: [0, -1, 0],
  zp: [0, 0, 1],
  zm: [0, 0, -1],
};
const faceArgument = enumeration(u8, { xp: 0, xm: 1, yp: 2, ym: 3, zp: 4, zm: 5 });
/** Each head sees 60° from its axis, so six of them cover the sky. */
const LEAST_COSINE = 0.5;
const LEAST_LIT_FRACTION = 0.5;
const NOISE_RAD = radians(0.1);
const LARGEST_MISALIGNMENT_RAD = radians(0.15);

/** A two-axis head on each face. The reading is the mean of those that see the Sun. */
export class SunSensorDevice extends PoweredDevice {
  private readonly read: () => Vector | undefined;

  constructor(world: World, space: Space, options: DeviceOptions) {
    super(world, options, { about: 'Sun sensors on all six faces', idlePowerW: 0.04 });
    const random = world.random(options.name);
    const heads = Object.entries(FACES).map(([face, axis]) => ({
      face,
      axis,
      misalignment: vectorWithin(random, LARGEST_MISALIGNMENT_RAD),
    }));
    const stuck = this.part.addFault('stuck', {
      about: 'They repeat their last reading',
      kind: 'measurement',
      until: 'power-cycle',
    });
    const blind = this.part.addFault('blind', {
      about: 'One head sees nothing: xp is that on +X, xm that on −X',
      kind: 'measurement',
      args: { face: faceArgument },
    });
    const offset = this.part.addFault('offset', {
      about: 'Their readings are turned about one axis',
      kind: 'measurement',
      args: { by: noted(bounded(f64, { min: -180, max: 180 }), { unit: '°' }), axis: axisArgument },
      typical: { by: '20' },
    });
    let last: Vector | undefined;
    const look = (): Vector | undefined => {
      if (space.litFraction < LEAST_LIT_FRACTION) return undefined;
      const sun = space.sunInBody;
      const seeing = heads.filter(
        ({ face, axis }) => dot(axis, sun) > LEAST_COSINE && face !== blind.active?.face,
      );
      if (seeing.length === 0) return undefined;
      let error = ZERO;
      for (const { misalignment } of seeing)
        error = add(error, add(misalignment, noiseVector(random, NOISE_RAD)));
      const seen = unit(addScaled(sun, cross(error, sun), 1 / seeing.length));
      if (!offset.active) return seen;
      return rotate(turnBy(scale(AXES[offset.active.axis], radians(offset.active.by))), seen);
    };
    this.read = () => (stuck.active ? last : (last = look()));
  }

  port(life: Life): SunSensor {
    return { readDirection: () => (life.isOver || !this.isWorking ? undefined : this.read()) };
  }
}
