import { type Microseconds, seconds } from '../../core/time.js';
import type { Happening } from '../../ground/happenings.js';
import type { Lapse } from '../../spacecraft/invariants.js';
import type { LoggedFlight } from './logged-flight.js';
import { differences, type Fact } from './state.js';

/** A fault moves much else a little, and what is only moved is not its doing. */
const SLACK = { least: seconds(5), share: 0.1 };
/** Two checks of the invariants. */
const LEAST_LAPSE_SLACK = seconds(1);

/** What a fault has done: all of a flight that its control does not have too. */
export interface Effects {
  readonly happenings: readonly Happening[];
  readonly lapses: readonly Lapse[];
  /** As the watch closed. */
  readonly state: readonly Fact[];
  /** When it could be commanded again, if that was later than in the control. */
  readonly reachedAt: Microseconds | undefined;
  /** False if not even one byte on any line was different. */
  readonly isAny: boolean;
}

const keyOf = ({ kind, name, text, computer = '' }: Happening): string =>
  `${kind} ${computer} ${name ?? text}`;

/** In lists by key, each with its earliest last, to be taken off as the flight is gone through. */
function stacked<Item>(items: readonly Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const stacks = new Map<string, Item[]>();
  for (const item of items.toReversed()) {
    const stack = stacks.get(keyOf(item)) ?? [];
    stacks.set(keyOf(item), stack);
    stack.push(item);
  }
  return stacks;
}

/** A happening is the fault's own once there have been more of its sort than in the control. */
function ownHappenings(flight: LoggedFlight, control: LoggedFlight): Happening[] {
  const inControl = stacked(control.happenings, keyOf);
  return flight.happenings.filter((happening) => {
    const { at } = happening;
    const alike = inControl.get(keyOf(happening)) ?? [];
    const slack = Math.max(SLACK.least, SLACK.share * (at - flight.origin));
    if ((alike.at(-1)?.at ?? Infinity) > at + slack) return at >= flight.origin;
    alike.pop();
    return false;
  });
}

/** A lapse is the fault's own unless one of the control's spans it, and is as bad. */
function ownLapses({ judge, origin, simulation }: LoggedFlight, control: LoggedFlight): Lapse[] {
  const inControl = stacked(control.judge.lapses, ({ invariant }) => invariant.name);
  return judge.lapses.filter(({ invariant, since, until = simulation.now, violation }) => {
    const alike = inControl.get(invariant.name) ?? [];
    const slack = Math.max(LEAST_LAPSE_SLACK, SLACK.share * (until - since));
    while ((alike.at(-1)?.until ?? Infinity) < until - slack) alike.pop();
    const other = alike.at(-1);
    const isShared = other && other.since <= since + slack && (!violation || other.violation);
    return until > origin && !isShared;
  });
}

/** `control` has flown at least as long, with the same calls. */
export function effectsOf(flight: LoggedFlight, control: LoggedFlight): Effects {
  const { now } = flight.simulation;
  const { closing, reachedAt = 0 } = flight;
  const happenings = ownHappenings(flight, control);
  const lapses = ownLapses(flight, control);
  const state = closing && control.closing ? differences(closing.state, control.closing.state) : [];
  const isAny =
    flight.traces.get(now) !== control.traces.get(now) ||
    lapses.length + state.length > 0 ||
    happenings.some(({ kind }) => kind !== 'fault' && kind !== 'fault-over');
  const isLater = reachedAt > (control.reachedAt ?? Infinity);
  return { happenings, lapses, state, reachedAt: isLater ? reachedAt : undefined, isAny };
}
