export { type Elements, sunSynchronous } from './elements.js';
export type { Surroundings } from './ephemeris.js';
export { EARTH_RADIUS_KM, localAxes, type Place, placeOf, toInertial } from './frames.js';
export { multiply, rotate, rotateBack, turnBy } from './quaternion.js';
export { readElements } from './read-elements.js';
export { Station } from './station.js';
export { litFraction } from './sun.js';
export {
  add,
  addScaled,
  angleBetween,
  clamp,
  degrees,
  dot,
  fitWithin,
  norm,
  radians,
  scale,
  subtract,
  unit,
  type Vector,
  ZERO,
} from './vector.js';
