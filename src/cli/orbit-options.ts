import { Option } from 'commander';
import type { Elements } from '../astro/elements.js';
import { Orbit } from '../astro/orbit.js';
import type { Span } from '../astro/passes.js';
import { InputError, within } from '../core/errors.js';
import { days, type Microseconds, seconds } from '../core/time.js';
import { formatUtc, type UnixTime } from '../core/utc.js';
import { readOrbitFile } from '../host/orbit-file.js';
import type { Mission } from '../spacecraft/mission.js';
import { note } from './output.js';

/** Beyond the first age a low orbit's passes are off by seconds or minutes; beyond the second, anywhere. */
const AGE_DAYS = { stale: 14, useless: 366 };

export interface OrbitOptions {
  readonly tle?: string;
  readonly satellite?: string;
}

export const tleOption = (): Option =>
  new Option('--tle <file>', 'the orbit: a TLE, or an OMM in JSON, XML, KVN or CSV');
export const satelliteOption = (): Option =>
  new Option('--satellite <name>', 'a name or catalogue number, if the file holds several');

/** Refuses elements that have decayed or are far too old, and warns of stale ones. */
export function checkAge(orbit: Orbit, window: Span, startFlag: string): void {
  const { name, epoch } = orbit.elements;
  // A decay is the better reason, where there are both.
  orbit.stateAt(window.start);
  const daysFrom = (time: UnixTime): number => Math.floor(Math.abs(time - epoch) / days(1));
  const origin = `the elements of ${name} are from ${formatUtc(epoch).slice(0, 10)}`;
  if (daysFrom(window.start) > AGE_DAYS.useless) {
    throw new InputError(
      `${origin}, ${daysFrom(window.start)} days from the start; get newer ones, or give a ${startFlag} near that date`,
    );
  }
  const age = Math.max(daysFrom(window.start), daysFrom(window.end));
  if (age > AGE_DAYS.stale) note(`${origin}, up to ${age} days away, so times may be minutes off`);
}

/** The orbit of `--tle`, if there is one, for a flight that begins at `start` or else at its epoch. */
export async function loadOrbit(
  mission: Mission,
  { tle, satellite }: OrbitOptions,
  flight: { readonly start: UnixTime | undefined; readonly duration: Microseconds },
): Promise<{ elements: Elements; start: UnixTime } | undefined> {
  if (tle === undefined) {
    if (satellite !== undefined) throw new InputError('--satellite needs a --tle to choose from');
    return undefined;
  }
  if (mission.isInOrbit !== true) throw new InputError(`--tle: ${mission.name} flies no orbit`);
  const elements = await readOrbitFile(tle, { satellite, near: flight.start });
  const { start = elements.epoch - (elements.epoch % seconds(1)), duration } = flight;
  const end = Number.isFinite(duration) ? start + duration : start;
  within(tle, () => checkAge(new Orbit(elements), { start, end }, '--start'));
  return { elements, start };
}
