import {
  days,
  formatDuration,
  hours,
  type Microseconds,
  minutes,
  seconds,
  toSeconds,
} from '../../core/time.js';
import { describeLacks } from '../../sim/cortex-m/inside/usage.js';
import { isIntervention } from './assess.js';
import type { Fmea, FmeaEntry } from './fmea.js';
import { HOLD } from './row-flight.js';
import { roughly } from './trial.js';

const MOST_LISTED = 4;
const ROUND_TIMES = [
  ...[2, 5, 10, 20, 30].map(seconds),
  ...[1, 2, 3, 5, 10, 20, 30].map(minutes),
  ...[1, 2, 3, 6, 12].map(hours),
  ...[1, 2, 3, 7, 30].map(days),
];

function listed(items: readonly string[], otherwise = 'none seen'): string {
  if (items.length === 0) return otherwise;
  const more = items.length - MOST_LISTED;
  return [...items.slice(0, MOST_LISTED), ...(more > 0 ? [`and ${more} more`] : [])].join('; ');
}

/** What it did to its item, and to the computer that the item hangs on. */
export function localEffect({ computer, curedAfter, state, happenings }: FmeaEntry): string {
  const resets = happenings.filter((each) => each.kind === 'reset' && each.computer === computer);
  const cure = curedAfter === null ? 'nothing ends it' : `it ends after ${roughly(curedAfter)}`;
  return listed([
    ...(curedAfter === undefined ? [] : [cure]),
    ...new Set(resets.map(({ text }) => text)),
    ...state.flatMap((fact) =>
      computer !== undefined && fact.computer === computer ? fact.text : [],
    ),
  ]);
}

/** What it did to the invariants, and to the rest of the spacecraft. */
export function spacecraftEffect(entry: FmeaEntry): string {
  const { outcome, broken, lapsed, state, computer, reasons } = entry;
  const others = state.filter((fact) => computer === undefined || fact.computer !== computer);
  return listed([
    ...broken.map(({ invariant, detail }) => `${invariant} breaks: ${detail}`),
    ...(outcome === undefined || broken.length === 0 ? reasons : []),
    ...lapsed.map((name) => `${name} lapses`),
    ...others.map(({ text }) => text),
  ]);
}

export const whatActed = ({ actions }: FmeaEntry): string => listed(actions, '');

/** A round time with half as much again to spare, after which the satellite was at rest. */
function deadlineFor({ happenings }: FmeaEntry, time: Microseconds): string {
  const isRestless = (deadline: Microseconds): boolean =>
    happenings.some(
      (each) => isIntervention(each) && each.at > deadline + HOLD / 2 && each.at <= deadline + HOLD,
    );
  const fits = (each: Microseconds): boolean => each >= 1.5 * time && !isRestless(each);
  return formatDuration(ROUND_TIMES.find(fits) ?? days(30));
}

export type Cell = string | number;

interface Column {
  readonly heading: string;
  /** In letters. */
  readonly width: number;
  cellOf(entry: FmeaEntry): Cell;
}

const column = (heading: string, width: number, cellOf: Column['cellOf']): Column => ({
  heading,
  width,
  cellOf,
});

const inSeconds = (time: Microseconds | undefined): Cell =>
  time === undefined ? '' : Number(toSeconds(time).toFixed(2));

/** First what was found. From `inject` on, what `verify` holds the design to if it is given the sheet. */
const WORKSHEET: readonly Column[] = [
  column('id', 26, ({ failure }) => failure.id),
  column('item', 16, ({ item }) => item),
  column('failure mode', 32, ({ failure }) => failure.mode),
  column('outcome', 11, ({ outcome = '' }) => outcome),
  column('local effect', 36, localEffect),
  column('spacecraft effect', 48, spacecraftEffect),
  column('detected by', 14, ({ detectedBy }) => detectedBy[0] ?? ''),
  column('detected after (s)', 10, ({ detectedAfter }) => inSeconds(detectedAfter)),
  column('what acted', 32, whatActed),
  column('recovery time (s)', 10, ({ recoveredAfter }) => inSeconds(recoveredAfter)),
  column('watched for (s)', 10, ({ watchedFor }) => inSeconds(watchedFor)),
  column('waived by the mission', 40, ({ waiver = '' }) => waiver),
  column('inject', 30, ({ failure }) => failure.faults.join('; ')),
  column('at', 9, ({ failure: { at } }) => (typeof at === 'string' ? at : '')),
  column('detect within', 9, (entry) =>
    entry.detectedAfter === undefined ? '' : deadlineFor(entry, entry.detectedAfter),
  ),
  column('recover within', 9, (entry) =>
    deadlineFor(
      entry,
      Math.max(entry.recoveredAfter ?? 0, entry.curedAfter ?? 0, entry.detectedAfter ?? 0),
    ),
  ),
  column('expect', 26, ({ item, curedAfter }) =>
    typeof curedAfter === 'number' ? `${item}.health != faulty` : '',
  ),
  ...['requirement', 'severity', 'failure rate (FIT)', 'waiver'].map((heading) =>
    column(heading, 13, () => ''),
  ),
];

/** With one more column if any flight used what is not modelled. */
export function columnsOf({ firmware }: Fmea): readonly Column[] {
  if (describeLacks(firmware).length === 0) return WORKSHEET;
  const cellOf = (entry: FmeaEntry): string => describeLacks(entry.firmware).join('; ');
  return [...WORKSHEET, { heading: 'not modelled', width: 40, cellOf }];
}
