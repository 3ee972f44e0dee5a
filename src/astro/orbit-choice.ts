import type { UnixTime } from '../core/utc.js';
import type { Elements } from './elements.js';
import type { Place } from './frames.js';
import { Station, USUAL_MIN_ELEVATION_DEG } from './station.js';

/** An orbit and a station in place of a mission's own. Plain data, for scenarios and other processes. */
export interface OrbitChoice {
  readonly elements?: Elements;
  /** The date at time zero. */
  readonly start?: UnixTime;
  readonly station?: Place;
}

export const stationAt = (place: Place): Station => new Station(place, USUAL_MIN_ELEVATION_DEG);

/** As a simulation's options have it. */
export function inOrbit({ elements, start, station }: OrbitChoice = {}): Omit<
  OrbitChoice,
  'station'
> & { readonly station?: Station } {
  return { elements, start, station: station && stationAt(station) };
}
