import { formatDuration, type Microseconds } from '../../core/time.js';
import type { Happening } from '../../ground/happenings.js';
import { isDetection } from '../happenings.js';
import type { Lapse } from '../../spacecraft/invariants.js';
import type { Failure } from '../sheets/fmea-sheet.js';
import type { Effects } from './beside-control.js';
import { HOLD, type RowFlight } from './row-flight.js';
import { isHarmed, type Outcome, roughly, type Trial } from './trial.js';

const MOST_HAPPENINGS = 200;

/** All that is known of a row's flight. */
export interface Evidence {
  readonly failure: Failure;
  readonly flight: RowFlight;
  readonly effects: Effects;
  /** What is wrong even without the fault. */
  readonly flaws: readonly string[];
  /** The reasons of the waivers that excuse a violation. Empty if none does. */
  excusesOf(lapse: Lapse): readonly string[];
}

export const isIntervention = ({ kind }: Happening): boolean =>
  kind === 'action' || kind === 'reset';

export const nameOfDetector = (name: string): string =>
  /^\d+$/.test(name) ? `monitor ${name}` : name;

const unique = <Item>(items: readonly Item[]): Item[] => [...new Set(items)];

function lateness(what: string, after: Microseconds, within = Infinity): string[] {
  return after > within
    ? [`${what} after ${roughly(after)}, later than the ${formatDuration(within)} allowed`]
    : [];
}

function outcomeOf({ flight, effects }: Evidence): Outcome {
  const staying = effects.lapses.filter((lapse) => flight.stays(lapse));
  if (staying.some(({ invariant }) => flight.judge.isVital(invariant))) return 'lost';
  if (staying.length > 0) return 'degraded';
  return effects.isAny ? 'recovered' : 'no-effect';
}

function assessDetection({
  failure: { detectedBy: wanted = [], detectWithin },
  flight: { origin, heardAt, simulation },
  effects,
}: Evidence): Pick<Trial, 'detectedBy' | 'detectedAfter' | 'reportedAfter' | 'reasons'> {
  const isNamed = ({ name = '' }: Happening): boolean => wanted.flat().includes(name);
  const detections = effects.happenings.filter((each) => isDetection(each) || isNamed(each));
  const detectedBy = unique(detections.flatMap(({ name }) => name ?? []));
  const first = wanted.length > 0 ? detections.find(isNamed) : detections[0];
  const detectedAfter = first && first.at - origin;
  const isMissing = (name: string): boolean =>
    /^\d+$/.test(name) && !simulation.monitors.monitors.some((each) => each.monitorId === +name);
  const reasons = wanted
    .filter((names) => !names.some((name) => detectedBy.includes(name)))
    .map((names) => {
      const who = names.map(nameOfDetector).join(' or ');
      return names.every(isMissing)
        ? `the monitor sheet has no ${who}`
        : `${who} did not detect it`;
    });
  if (detectedAfter !== undefined)
    reasons.push(...lateness('detected', detectedAfter, detectWithin));
  else if (detectWithin !== undefined && wanted.length === 0)
    reasons.push('no monitor detected it');
  const heard = Math.min(...detectedBy.map((name) => heardAt.get(name) ?? Infinity));
  const reportedAfter = heard < Infinity ? heard - origin : undefined;
  return { detectedBy, detectedAfter, reportedAfter, reasons };
}

/** A recovery that is taken again and again has cured nothing, however well things look between. */
function findRestlessness({ failure, flight, effects }: Evidence): string[] {
  // A fault that repeats rightly needs its recovery again.
  if (flight.simulation.world.faults.isAnyRepeating) return [];
  const lastIn = (end: Microseconds): Happening | undefined =>
    effects.happenings.findLast(
      (each) => isIntervention(each) && each.at > end - HOLD / 2 && each.at <= end,
    );
  const { now } = flight.simulation;
  const pastDeadline = failure.recoverWithin === undefined ? undefined : lastIn(flight.holdEnd);
  // Hours on, one action may well be a retry that is meant.
  const last = pastDeadline ?? (lastIn(now - HOLD / 2) && lastIn(now));
  const after = roughly(last && last.at - flight.origin);
  return last ? [`it never settles: ${after} after the fault there is still "${last.text}"`] : [];
}

/** From when all is as it should be. It is not before detection, unless that comes long after. */
function recoveryTime({ flight, effects }: Evidence, detectedAfter = 0): Microseconds | undefined {
  const { expected, origin, holdEnd, simulation } = flight;
  if (typeof expected !== 'number') return undefined;
  const longest = effects.lapses.reduce(
    (most, { since, until = simulation.now }) => Math.max(most, until - flight.struckBefore(since)),
    Math.max(expected, effects.reachedAt ?? 0) - origin,
  );
  return Math.max(longest, origin + detectedAfter <= holdEnd ? detectedAfter : 0);
}

function storyOf({ flight, effects }: Evidence, recoveredAfter?: Microseconds): Happening[] {
  const [early, late] = [
    effects.happenings.slice(0, MOST_HAPPENINGS),
    effects.happenings.slice(MOST_HAPPENINGS).filter(({ kind }) => kind === 'violation'),
  ];
  const story = [...early, ...late.slice(0, MOST_HAPPENINGS)].map((happening) => ({
    ...happening,
    at: happening.at - flight.origin,
  }));
  if (recoveredAfter !== undefined)
    story.push({ at: recoveredAfter, kind: 'recovery', text: 'all is as expected from here on' });
  return story.sort((left, right) => left.at - right.at);
}

/** The outcome of a row, and its verdict. */
export function assess(evidence: Evidence): Omit<Trial, 'series'> {
  const { failure, flight, effects, flaws } = evidence;
  const { origin, expected } = flight;
  const outcome = outcomeOf(evidence);
  const detection = assessDetection(evidence);
  const recoveredAfter =
    outcome === 'recovered' ? recoveryTime(evidence, detection.detectedAfter) : undefined;

  const violated = effects.lapses.filter(({ violation }) => violation);
  const excuses = violated.map((lapse) =>
    failure.waiver === undefined ? evidence.excusesOf(lapse) : [failure.waiver],
  );
  const firstOfEach = (lapses: readonly Lapse[]): Trial['broken'] =>
    unique(lapses.map(({ invariant }) => invariant)).flatMap((invariant) => {
      const { violation } = lapses.find((each) => each.invariant === invariant) ?? {};
      return violation ? { ...violation, at: violation.at - origin } : [];
    });
  const broken = firstOfEach(violated);
  const unexcused = firstOfEach(violated.filter((_, index) => excuses[index]?.length === 0));
  const isWaived = broken.length > 0 && unexcused.length === 0;

  const reasons = [
    ...flaws,
    ...detection.reasons,
    ...unexcused.map(
      ({ at, invariant, detail }) => `${invariant} is broken after ${roughly(at)}: ${detail}`,
    ),
    ...(typeof expected === 'number' ? [] : expected),
    ...lateness('recovered', recoveredAfter ?? 0, failure.recoverWithin),
    ...(isHarmed(outcome) ? [] : findRestlessness(evidence)),
  ];
  const lapsed = unique(effects.lapses.map(({ invariant }) => invariant.name));
  return {
    ...detection,
    ...{ failure, outcome, recoveredAfter, broken, reasons },
    verdict: reasons.length > 0 ? 'fail' : isWaived ? 'waived' : 'pass',
    waiver: isWaived ? unique(excuses.flat()).join(' ') : undefined,
    injectedAt: origin,
    watchedFor: flight.simulation.now - origin,
    lapsed: lapsed.filter((name) => !broken.some(({ invariant }) => invariant === name)),
    actions: unique(effects.happenings.filter(isIntervention).map(({ text }) => text)),
    state: effects.state,
    happenings: storyOf(evidence, recoveredAfter),
  };
}
