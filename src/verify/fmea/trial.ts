import { type Microseconds, toSeconds } from '../../core/time.js';
import type { Happening } from '../../ground/happenings.js';
import type { FirmwareUsage } from '../../sim/cortex-m/inside/usage.js';
import type { Violation } from '../../spacecraft/invariants.js';
import type { Series } from '../series.js';
import type { Failure } from '../sheets/fmea-sheet.js';
import type { Fact } from './state.js';

export type Outcome = 'no-effect' | 'recovered' | 'degraded' | 'lost';
export type Verdict = 'pass' | 'waived' | 'untested' | 'fail';

/** How one failure went, beside its control. Plain data. Times count from the injection. */
export interface Trial {
  readonly failure: Failure;
  readonly verdict: Verdict;
  /** Nothing if it was not flown to its end. */
  readonly outcome?: Outcome;
  /** From the start of the flight. */
  readonly injectedAt?: Microseconds;
  /** Monitors by id, events by name, and `watchdog`, in the order in which they first came. */
  readonly detectedBy: readonly string[];
  readonly detectedAfter?: Microseconds;
  /** When the mission's own station heard of a detection. */
  readonly reportedAfter?: Microseconds;
  readonly recoveredAfter?: Microseconds;
  readonly watchedFor: Microseconds;
  /** The first violation of each invariant. */
  readonly broken: readonly Violation[];
  /** The invariants that only lapsed, and held again in their time. */
  readonly lapsed: readonly string[];
  /** Why what it broke is accepted. */
  readonly waiver?: string;
  /** Empty unless it fails. */
  readonly reasons: readonly string[];
  /** Recovery actions and resets, each once. */
  readonly actions: readonly string[];
  /** How it differed from the control as the watch closed. */
  readonly state: readonly Fact[];
  /** The first, and the violations. */
  readonly happenings: readonly Happening[];
  readonly series: readonly Series[];
  /** Present if a node runs firmware. */
  readonly firmware?: readonly FirmwareUsage[];
}

/** For a row that is untested, or that fails for `reason` before anything can be said of it. */
export function unflown(failure: Failure, reason?: string): Trial {
  return {
    ...{ failure, watchedFor: 0, detectedBy: [], broken: [], lapsed: [], actions: [] },
    ...{ state: [], happenings: [], series: [] },
    verdict: reason === undefined ? 'untested' : 'fail',
    reasons: reason === undefined ? [] : [reason],
  };
}

/** Whether the fault did it lasting harm. */
export const isHarmed = (outcome: Outcome | undefined): boolean =>
  outcome === 'lost' || outcome === 'degraded';

export const inSeconds = (time: Microseconds | undefined): string =>
  time === undefined ? 'never' : `${toSeconds(time).toFixed(2)} s`;

/** To the precision that a reader wants: `1.05 s`, `12.5 min`, `8.1 h`. */
export function roughly(time: Microseconds | undefined, otherwise = 'never'): string {
  if (time === undefined) return otherwise;
  const count = toSeconds(time);
  if (count < 300) return inSeconds(time);
  return count < 7200 ? `${(count / 60).toFixed(1)} min` : `${(count / 3600).toFixed(1)} h`;
}

/** For JSON. */
export const secondsOrNull = (time: Microseconds | undefined): number | null =>
  time === undefined ? null : toSeconds(time);
