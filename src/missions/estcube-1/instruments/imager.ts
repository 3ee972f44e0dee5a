import {
  addScaled,
  dot,
  EARTH_RADIUS_KM,
  type Place,
  placeOf,
  rotate,
} from '../../../astro/index.js';
import { ms } from '../../../core/index.js';
import { CameraDevice, type Life, LoadSwitch, type Space, SpiLines } from '../../../sim/index.js';
import type { EstcubePlatform } from '../platform.js';
import { IMAGER } from './commands/pictures.js';
import type { ImagerPorts } from './flight/pictures.js';

const node = 'camera';
const START_TIME = ms(100);
const STEPS_TO_THE_GROUND = 3;

/** Where the camera's axis meets the ground. Nothing if it misses the Earth. */
function placeInView({ surroundings: { positionKm }, motion, time }: Space): Place | undefined {
  const ray = rotate(motion.attitude, IMAGER.boresight);
  const closestKm = -dot(positionKm, ray);
  let place: Place | undefined;
  // The Earth is no sphere, so the radius is corrected by the height that each try lands at.
  for (let step = 0, radiusKm = EARTH_RADIUS_KM; step < STEPS_TO_THE_GROUND; step++) {
    const halfChordSquared = radiusKm ** 2 - dot(positionKm, positionKm) + closestKm ** 2;
    if (closestKm < 0 || halfChordSquared < 0) return undefined;
    place = placeOf(addScaled(positionKm, ray, closestKm - Math.sqrt(halfChordSquared)), time);
    radiusKm -= place.heightKm;
  }
  return place;
}

/** The camera's sensor, on a bus and a switch of the camera's own. */
export function addImager({
  world,
  space,
  channels,
}: EstcubePlatform): (life: Life) => ImagerPorts {
  const bus = new SpiLines(world, { name: 'imager-spi', about: 'The bus of the imager', node });
  const supply = new LoadSwitch(world, {
    name: 'imager-switch',
    about: 'The supply of the imager',
    node,
    upstream: channels.camera,
  });
  const { device, ...optics } = IMAGER;
  const wiring = { name: 'imager', node, supply, bus, select: device.select };
  const imager = new CameraDevice(world, space, { ...wiring, ...optics, startTime: START_TIME });
  let centre: Place | undefined;
  imager.exposed.subscribe(() => (centre = placeInView(space)));
  for (const angle of ['latitude', 'longitude'] as const) {
    world.truth.set(`imager.${angle}`, {
      about: `The ${angle} of the middle of the last picture`,
      unit: '°',
      read: () => centre?.[`${angle}Deg`] ?? NaN,
    });
  }
  return (life) => ({ spi: bus.port(life), imagerPower: supply.port(life) });
}
