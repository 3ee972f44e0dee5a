import { InputError, quote } from './errors.js';

/** An instant or a duration, as a whole number. Exact for 285 years, so it never wraps. */
export type Microseconds = number;

/** A duration as microseconds, or as people write it: `500ms`, `90 s`, `45min`, `3h`, `2d`. */
export type Duration = Microseconds | string;

export const ms = (count: number): Microseconds => Math.round(count * 1e3);
export const seconds = (count: number): Microseconds => Math.round(count * 1e6);
export const minutes = (count: number): Microseconds => seconds(count * 60);
export const hours = (count: number): Microseconds => seconds(count * 3600);
export const days = (count: number): Microseconds => seconds(count * 86_400);

export const toSeconds = (time: Microseconds): number => time / 1e6;

const LONGEST_DURATION = days(36_525);

const UNITS: readonly (readonly [spelling: RegExp, size: Microseconds])[] = [
  [/^([uµμ]s|microseconds?)$/, 1],
  [/^(ms|msecs?|milliseconds?)$/, ms(1)],
  [/^(s|secs?|seconds?)$/, seconds(1)],
  [/^(mins?|minutes?)$/, minutes(1)],
  [/^(h|hrs?|hours?)$/, hours(1)],
  [/^(d|days?)$/, days(1)],
];

/** Reads a duration of up to a century. A bare number is refused, since its unit is a guess. */
export function parseDuration(text: string): Microseconds {
  const [, count, unit = ''] = /^(\d+\.?\d*|\.\d+)\s*(\S*)$/.exec(text.trim().toLowerCase()) ?? [];
  if (count !== undefined && unit === '' && Number(count) === 0) return 0;
  const size = UNITS.find(([spelling]) => spelling.test(unit))?.[1];
  if (count === undefined || size === undefined) {
    throw new InputError(
      `${quote(text)} is not a duration; write a number and a unit, as in 500ms, 90 s, 45min, 3h or 2d`,
    );
  }
  const duration = Math.round(Number(count) * size);
  if (duration > LONGEST_DURATION) throw new InputError(`${quote(text)} is over 100 years`);
  return duration;
}

export function toMicroseconds(duration: Duration): Microseconds {
  if (typeof duration === 'string') return parseDuration(duration);
  if (Number.isSafeInteger(duration) && duration >= 0) return duration;
  throw new InputError(`${duration} is not a whole, positive number of microseconds`);
}

/** Writes a duration exactly, in a form that `parseDuration` reads back. */
export function formatDuration(duration: Microseconds): string {
  if (duration < 0) return `-${formatDuration(-duration)}`;
  if (duration === 0) return '0 s';
  if (duration < seconds(1)) return `${duration / ms(1)} ms`;
  if (duration % days(1) === 0) return `${duration / days(1)} d`;
  if (duration % hours(1) === 0) return `${duration / hours(1)} h`;
  if (duration % minutes(1) === 0) return `${duration / minutes(1)} min`;
  return `${toSeconds(duration)} s`;
}

/** The first multiple of `period` that lies after `now`. */
export function nextMultiple(now: Microseconds, period: Microseconds): Microseconds {
  return (Math.floor(now / period) + 1) * period;
}

/** Makes a reader of durations from `least` to `most`, both included. */
export const durationWithin =
  (least: Microseconds, most: Microseconds) =>
  (text: string): Microseconds => {
    const duration = parseDuration(text);
    if (duration >= least && duration <= most) return duration;
    throw new InputError(
      `${quote(text)} is not from ${formatDuration(least)} to ${formatDuration(most)}`,
    );
  };
