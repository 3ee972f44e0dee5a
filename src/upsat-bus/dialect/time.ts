import { bounded, noted, u8, type ValuesOf } from '../../core/layout/index.js';
import { ms } from '../../core/time.js';
import type { UnixTime } from '../../core/utc.js';
import { fromQb50Seconds, qb50Seconds, qb50Time } from './numbers.js';
import { command, dangerous, defineService, report } from './service.js';

const FIRST_YEAR = 2000;

const calendar = {
  weekday: noted(bounded(u8, { min: 1, max: 7 }), { about: 'Monday is 1; unused', default: '1' }),
  day: bounded(u8, { min: 1, max: 31 }),
  month: bounded(u8, { min: 1, max: 12 }),
  year: noted(bounded(u8, { min: 0, max: 136 }), 'Since 2000'),
  hour: bounded(u8, { min: 0, max: 23 }),
  minute: bounded(u8, { min: 0, max: 59 }),
  second: bounded(u8, { min: 0, max: 59 }),
};

type Calendar = ValuesOf<typeof calendar>;

export const timeService = defineService(9, {
  setUtc: dangerous(command(1, 'Set the clock, by date', calendar)),
  setTime: dangerous(command(2, 'Set the clock', { time: qb50Time })),
  reportUtc: command(3, 'Ask for the date', {}),
  reportTime: command(4, 'Ask for the time in seconds', {}),
  utc: report(5, 'The date', calendar),
  time: report(6, 'The time', { time: qb50Time }),
});

export function toCalendar(time: UnixTime): Calendar {
  const date = new Date(fromQb50Seconds(qb50Seconds(time)) / ms(1));
  return {
    weekday: date.getUTCDay() || 7,
    day: date.getUTCDate(),
    month: date.getUTCMonth() + 1,
    year: date.getUTCFullYear() - FIRST_YEAR,
    hour: date.getUTCHours(),
    minute: date.getUTCMinutes(),
    second: date.getUTCSeconds(),
  };
}

/** Nothing for a day that the month lacks, or that 32 bits of seconds do not reach. */
export function fromCalendar(date: Calendar): UnixTime | undefined {
  const { day, month, year, hour, minute, second } = date;
  const time = ms(Date.UTC(FIRST_YEAR + year, month - 1, day, hour, minute, second));
  return toCalendar(time).day === day && fromQb50Seconds(qb50Seconds(time)) === time
    ? time
    : undefined;
}
