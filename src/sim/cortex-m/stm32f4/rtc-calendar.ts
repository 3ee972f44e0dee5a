// Between a date and the BCD of the RTC's registers.
import { days, hours, minutes, nextMultiple, seconds } from '../../../core/time.js';
import type { UnixTime } from '../../../core/utc.js';

/** What the RTC says after a reset of its domain: 2000-01-01, which it takes for a Monday. */
export const RTC_EPOCH: UnixTime = seconds(946_684_800);
const PM = 1 << 22;
const WDSEL = 1 << 30;
/** Two months of days, then hours, minutes and seconds. An alarm that needs more never matches. */
const MOST_STEPS = 62 + 24 + 60 + 60;

/** TR and DR. */
export interface Reading {
  readonly tr: number;
  readonly dr: number;
}

export interface Format {
  readonly hasTwelveHours: boolean;
  /** The weekday is whatever firmware has set: this many days on from that of 1970-01-01, taken as 1. */
  readonly weekdayLead: number;
}

const toBcd = (number: number): number => (Math.floor(number / 10) << 4) | (number % 10);
const fromBcd = (bcd: number): number => 10 * (bcd >> 4) + (bcd & 15);
const dayOf = (time: UnixTime): number => Math.floor(time / days(1));

export function readingAt(time: UnixTime, { hasTwelveHours, weekdayLead }: Format): Reading {
  const date = new Date(Math.floor(time / 1000));
  const hour = date.getUTCHours();
  const shown = hasTwelveHours ? toBcd(hour % 12 || 12) << 16 : toBcd(hour) << 16;
  const half = hasTwelveHours && hour >= 12 ? PM : 0;
  const weekday = 1 + ((dayOf(time) + weekdayLead) % 7);
  const [year, month] = [toBcd(date.getUTCFullYear() % 100), toBcd(date.getUTCMonth() + 1)];
  return {
    tr: half | shown | (toBcd(date.getUTCMinutes()) << 8) | toBcd(date.getUTCSeconds()),
    dr: (year << 16) | (weekday << 13) | (month << 8) | toBcd(date.getUTCDate()),
  };
}

/** A date that there is not, such as 31 April, runs over into the next. */
export function timeOf({ tr, dr }: Reading, hasTwelveHours: boolean): UnixTime {
  const shown = fromBcd((tr >> 16) & 0x3f);
  const hour = hasTwelveHours ? (shown % 12) + (tr & PM ? 12 : 0) : shown;
  const [year, month] = [2000 + fromBcd((dr >> 16) & 0xff), fromBcd((dr >> 8) & 0x1f)];
  const [minute, second] = [fromBcd((tr >> 8) & 0x7f), fromBcd(tr & 0x7f)];
  return 1000 * Date.UTC(year, month - 1, fromBcd(dr & 0x3f), hour, minute, second);
}

export const weekdayLeadOf = (time: UnixTime, weekday: number): number =>
  (weekday + 6 - (dayOf(time) % 7)) % 7;

/** The first second after `after` that matches ALRMAR or ALRMBR, or Infinity. */
export function nextMatch(alarm: number, after: UnixTime, format: Format): UnixTime {
  // The top bit of each byte leaves that byte out.
  const differs = (byte: number, value: number, mask: number): boolean =>
    !((alarm >> (8 * byte)) & 0x80) && (((alarm >> (8 * byte)) ^ value) & mask) !== 0;
  let time = nextMultiple(after, seconds(1));
  for (let step = 0; step < MOST_STEPS; step++) {
    const { tr, dr } = readingAt(time, format);
    if (alarm & WDSEL ? differs(3, (dr >> 13) & 7, 15) : differs(3, dr, 0x3f))
      time = nextMultiple(time, days(1));
    else if (differs(2, tr >> 16, 0x7f)) time = nextMultiple(time, hours(1));
    else if (differs(1, tr >> 8, 0x7f)) time = nextMultiple(time, minutes(1));
    else if (differs(0, tr, 0x7f)) time += seconds(1);
    else return time;
  }
  return Infinity;
}
