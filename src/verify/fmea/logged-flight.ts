import { type Microseconds, minutes } from '../../core/time.js';
import type { Happening } from '../../ground/happenings.js';
import { followOnBoard } from '../happenings.js';
import type { Judge } from '../judge/judge.js';
import { type Pulse, runBeating } from '../judge/pulse.js';
import type { Simulation } from '../../spacecraft/simulation.js';
import { type State, stateOf } from './state.js';

const SLICE = minutes(1);
/** A storm of events would fill the memory in a day, so its middle is forgotten. */
const KEPT = { first: 20_000, last: 5000 };

/** A flight under a judge, with all that is needed to lay it beside another. */
export class LoggedFlight {
  readonly happenings: Happening[] = [];
  /** When the first call after the fault got through. */
  reachedAt: Microseconds | undefined;
  /** Present from the closing call on. */
  closing: { readonly at: Microseconds; readonly state: State } | undefined;
  /** The trace so far, at the end of each slice. */
  readonly traces = new Map<Microseconds, string>();

  constructor(
    readonly simulation: Simulation,
    readonly judge: Judge,
    /** Of the fault. */
    readonly origin: Microseconds,
  ) {
    followOnBoard(simulation, (happening) => {
      if (this.happenings.push(happening) === KEPT.first + 2 * KEPT.last)
        this.happenings.splice(KEPT.first, KEPT.last);
    });
    judge.caller.answered.subscribe((at) => (this.reachedAt ??= at));
    judge.closing.subscribe(() => {
      this.closing ??= { at: simulation.now, state: stateOf(simulation) };
    });
  }

  /** In whole slices, so that two flights end at the same moments. */
  runWhile(isOpen: () => boolean, pulse: Pulse | undefined): void {
    const { simulation } = this;
    while (isOpen()) {
      runBeating(simulation, SLICE, pulse);
      this.traces.set(simulation.now, simulation.world.trace.toHex());
    }
  }
}
