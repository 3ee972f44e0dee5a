import { type Elements, sunSynchronous as sunSynchronousElements } from '../astro/elements.js';
import { readElements } from '../astro/read-elements.js';
import { Station } from '../astro/station.js';
import type { Vector } from '../astro/vector.js';
import { lookUp, within } from '../core/errors.js';
import { ONE_UNIT, SIX_UNIT, THREE_UNIT, TWO_UNIT } from '../sim/space/structures.js';
import type { Body, NamedStation, OrbitSpec } from '../spacecraft/declaration/declaration.js';
import { checkRange } from './ranges.js';
import { BODY } from '../spacecraft/declaration/field-rules.js';
import { checkOptions, NUMBER, TEXT } from '../spacecraft/declaration/rules.js';

/** With 700 J/K to a kilogram, and cells of 30 cm². */
const BODIES = new Map<string, Body>([
  ['1U', { ...ONE_UNIT, joulesPerKelvin: 800, cellsThatFit: { side: 2, end: 2 } }],
  ['2U', { ...TWO_UNIT, joulesPerKelvin: 1600, cellsThatFit: { side: 4, end: 2 } }],
  ['3U', { ...THREE_UNIT, joulesPerKelvin: 2800, cellsThatFit: { side: 7, end: 2 } }],
  ['6U', { ...SIX_UNIT, joulesPerKelvin: 6300, cellsThatFit: { side: 7, end: 4 } }],
]);

/** A box that is long along Z, with usual mass properties unless `changes` has yours. */
export function cubesat(size: '1U' | '2U' | '3U' | '6U', changes: Partial<Body> = {}): Body {
  checkOptions('cubesat', changes, BODY);
  within('cubesat()', () => TEXT(size));
  const body = { ...lookUp('size', size, BODIES), ...changes };
  const each = (what: string, values: Vector, least: number, most: number): void =>
    values.forEach((value) => checkRange(`the body’s ${what}`, value, least, most));
  each('inertiaKgM2', body.inertiaKgM2, 1e-5, 10);
  each('faceAreasM2', body.faceAreasM2, 1e-3, 1);
  return body;
}

/** A circular orbit that begins with the flight: 500 km, and northwards at 11:00, unless given. */
export function sunSynchronous(
  options: { readonly altitudeKm?: number; readonly ascendingNodeHour?: number } = {},
): OrbitSpec {
  checkOptions('sunSynchronous', options, { altitudeKm: NUMBER, ascendingNodeHour: NUMBER });
  const { altitudeKm = 500, ascendingNodeHour = 11 } = options;
  checkRange('altitudeKm', altitudeKm, 200, 2000);
  checkRange('ascendingNodeHour', ascendingNodeHour, 0, 24);
  return {
    elementsAt: (start) => sunSynchronousElements(start, { altitudeKm, ascendingNodeHour }),
  };
}

/** The orbit of a TLE or an OMM, given as text. */
export function orbitOf(text: string): OrbitSpec {
  within('orbitOf()', () => TEXT(text));
  const elements: Elements = within('the orbit', () => readElements(text));
  return { elementsAt: () => elements };
}

/** North and east are positive. It works the satellite above 5°, unless given. */
export function station(options: {
  readonly name: string;
  readonly latitudeDeg: number;
  readonly longitudeDeg: number;
  readonly heightM?: number;
  readonly minElevationDeg?: number;
}): NamedStation {
  checkOptions(
    'station',
    options,
    {
      name: TEXT,
      latitudeDeg: NUMBER,
      longitudeDeg: NUMBER,
      heightM: NUMBER,
      minElevationDeg: NUMBER,
    },
    ['name', 'latitudeDeg', 'longitudeDeg'],
  );
  const { name, latitudeDeg, longitudeDeg, heightM = 0, minElevationDeg = 5 } = options;
  return within(`the station ${name}`, () => {
    const place = {
      latitudeDeg: checkRange('latitudeDeg', latitudeDeg, -90, 90),
      longitudeDeg: checkRange('longitudeDeg', longitudeDeg, -180, 360),
      heightKm: checkRange('heightM', heightM, -500, 9000) / 1000,
    };
    return {
      name,
      station: new Station(place, checkRange('minElevationDeg', minElevationDeg, 0, 89)),
    };
  });
}
