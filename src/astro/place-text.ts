import { InputError, quote, within } from '../core/errors.js';
import { parseQuantity } from '../core/quantity.js';
import { plainText } from '../core/text.js';
import type { Place } from './frames.js';

/** Degrees, with a sign or a letter for the side, as in `-33.9` or `33.9S`. */
function parseCoordinate(text: string, sides: string, limit: number): number {
  const side = text.slice(-1).toUpperCase();
  if (side === '' || !sides.includes(side))
    return parseQuantity(text, { unit: '°', min: -limit, max: limit });
  const angleDeg = parseQuantity(text.slice(0, -1).trim(), { unit: '°', min: 0, max: limit });
  return sides.startsWith(side) ? angleDeg : -angleDeg;
}

/** `LAT,LON,METRES`. */
export function parsePlace(text: string): Place {
  const [latitude = '', longitude, height = '0', ...more] = plainText(text).split(/ ?, ?/);
  if (longitude === undefined || more.length > 0)
    throw new InputError(`${quote(text)} is not LAT,LON,METRES, as in 48.1,11.6,520`);
  const heightM = { unit: 'm', min: -500, max: 50_000 };
  return {
    latitudeDeg: within('latitude', () => parseCoordinate(latitude, 'NS', 90)),
    longitudeDeg: within('longitude', () => parseCoordinate(longitude, 'EW', 360)),
    heightKm: within('height', () => parseQuantity(height, heightM)) / 1000,
  };
}

/** As `parsePlace` reads it. */
export function formatPlace({ latitudeDeg, longitudeDeg, heightKm }: Place): string {
  // The last digits are the noise of the change of unit.
  return [latitudeDeg, longitudeDeg, Number((1000 * heightKm).toPrecision(15))].join(',');
}
