import {
  integer,
  type IntegerLayout,
  LayoutError,
  named,
  type TimeLayout,
} from '../../core/layout/index.js';
import { seconds, toSeconds } from '../../core/time.js';
import type { UnixTime } from '../../core/utc.js';
import { calendarEpoch } from '../../protocol/time/epochs.js';

export const u16le = integer({ sizeBytes: 2, littleEndian: true });
export const u32le = integer({ sizeBytes: 4, littleEndian: true });
export const i16le = integer({ sizeBytes: 2, littleEndian: true, signed: true });
export const i32le = integer({ sizeBytes: 4, littleEndian: true, signed: true });

/** Unlike an enumeration it reads any code, so that an odd byte does not cost a whole report. */
export function withNames(
  layout: IntegerLayout,
  codes: Readonly<Record<string, number>>,
): IntegerLayout {
  return named(layout, new Map(Object.entries(codes)));
}

const QB50_EPOCH = calendarEpoch('2000-01-01');

/** Whole seconds since 2000. A clock that has strayed outside 32 bits reads as the nearer end. */
export function qb50Seconds(time: UnixTime): number {
  return Math.min(u32le.max, Math.max(0, Math.floor(toSeconds(QB50_EPOCH.fromUnix(time)))));
}

export const fromQb50Seconds = (count: number): UnixTime => QB50_EPOCH.toUnix(seconds(count));

/** An instant, as whole seconds since 2000. */
export const qb50Time: TimeLayout = {
  kind: 'time',
  sizeBytes: 4,
  read: (reader) => fromQb50Seconds(u32le.read(reader)),
  write(writer, time) {
    const count = Math.floor(toSeconds(QB50_EPOCH.fromUnix(time)));
    if (count < 0 || count > u32le.max) throw new LayoutError('value', 'is outside 2000 to 2136');
    u32le.write(writer, count);
  },
};
