import { type Command, Option } from 'commander';
import type { Place } from '../astro/frames.js';
import { type OrbitChoice, stationAt } from '../astro/orbit-choice.js';
import { Orbit } from '../astro/orbit.js';
import type { Span } from '../astro/passes.js';
import { parsePlace } from '../astro/place-text.js';
import type { Station } from '../astro/station.js';
import { InputError, within } from '../core/errors.js';
import { days, type Microseconds, seconds } from '../core/time.js';
import { formatUtc, type UnixTime } from '../core/utc.js';
import type { Tracking } from '../ground/operations.js';
import { readOrbitFile } from '../host/orbit-file.js';
import type { Mission } from '../spacecraft/mission.js';
import { note } from './output.js';

/** Beyond the first age a low orbit's passes are off by seconds or minutes; beyond the second, anywhere. */
const AGE_DAYS = { stale: 14, useless: 366 };

export interface OrbitOptions {
  readonly tle?: string;
  readonly satellite?: string;
  readonly station?: Place;
}

export const tleOption = (): Option =>
  new Option('--tle <file>', 'the orbit: a TLE, or an OMM in JSON, XML, KVN or CSV');
export const satelliteOption = (): Option =>
  new Option('--satellite <name>', 'a name or catalogue number, if the file holds several');

export const stationOption = (): Option =>
  new Option(
    '--station <lat,lon,metres>',
    'the ground station: degrees north and east, and height',
  ).argParser((text) => within('--station', () => parsePlace(text)));

/** Adds what `OrbitOptions` holds. */
export const withOrbitOptions = (command: Command): Command =>
  command.addOption(tleOption()).addOption(satelliteOption()).addOption(stationOption());

/** Refuses elements that have decayed or are far too old, and warns of stale ones. */
export function checkAge(orbit: Orbit, window: Span, startFlag?: string): void {
  const { name, epoch } = orbit.elements;
  // A decay is the better reason, where there are both.
  orbit.stateAt(window.start);
  const daysFrom = (time: UnixTime): number => Math.floor(Math.abs(time - epoch) / days(1));
  const origin = `the elements of ${name} are from ${formatUtc(epoch).slice(0, 10)}`;
  if (daysFrom(window.start) > AGE_DAYS.useless) {
    const otherwise = startFlag === undefined ? '' : `, or give a ${startFlag} near that date`;
    throw new InputError(
      `${origin}, ${daysFrom(window.start)} days from the start; get newer ones${otherwise}`,
    );
  }
  const age = Math.max(daysFrom(window.start), daysFrom(window.end));
  if (age > AGE_DAYS.stale) note(`${origin}, up to ${age} days away, so times may be minutes off`);
}

function refuseLoneSatellite({ tle, satellite }: OrbitOptions): void {
  if (tle === undefined && satellite !== undefined)
    throw new InputError('--satellite needs a --tle to choose from');
}

/** What the options choose, for a flight that begins at `start`, or else at the epoch of `--tle`. */
export async function loadOrbit(
  mission: Mission,
  options: OrbitOptions,
  flight: { readonly start?: UnixTime; readonly duration?: Microseconds } = {},
): Promise<OrbitChoice> {
  const { tle, satellite, station } = options;
  refuseLoneSatellite(options);
  if ((tle ?? station) !== undefined && mission.isInOrbit !== true)
    throw new InputError(
      `${tle === undefined ? '--station' : '--tle'}: ${mission.name} flies no orbit`,
    );
  if (tle === undefined) return { start: flight.start, station };
  const elements = await readOrbitFile(tle, { satellite, near: flight.start });
  const { start = elements.epoch - (elements.epoch % seconds(1)), duration = 0 } = flight;
  const end = Number.isFinite(duration) ? start + duration : start;
  within(tle, () => checkAge(new Orbit(elements), { start, end }, '--start'));
  return { elements, start, station };
}

/** For a real satellite, whose orbit only `--tle` can tell. */
export async function loadTracking(
  options: OrbitOptions,
  ownStation: Station | undefined,
  now: UnixTime,
): Promise<Tracking | undefined> {
  const { tle, satellite, station: place } = options;
  refuseLoneSatellite(options);
  if (tle === undefined) {
    if (place)
      throw new InputError(
        '--station needs a --tle, since nothing else tells a real satellite’s orbit',
      );
    return undefined;
  }
  const station = place ? stationAt(place) : ownStation;
  if (!station) throw new InputError('--tle needs a --station, since the mission has none');
  const elements = await readOrbitFile(tle, { satellite, near: now });
  within(tle, () => checkAge(new Orbit(elements), { start: now, end: now }));
  return { elements, station };
}
