import { type Outcome, record, type Sequence, type ValueOf } from '../../../../core/index.js';
import type { Critical, Memory } from '../../../../flight/index.js';
import { APP, keepState, type UpsatNode } from '../../../../upsat-bus/flight/index.js';
import { adcsFunctions } from '../../adcs/dictionary.js';
import { modeFunctions, safeCause } from '../dictionary.js';
import type { ObcNode, Watch } from './watch.js';

const STATE = record({ safeCause });
type State = ValueOf<typeof STATE>;

/** Initialisation until every node has been heard, and then nominal. Only a command ends safe mode. */
export class Modes {
  private readonly state: Critical<State>;

  constructor(
    private readonly node: ObcNode,
    subsystem: UpsatNode,
    memory: Memory,
    private readonly watch: Watch,
  ) {
    const { parameters } = node;
    this.state = keepState<State>(subsystem, memory, STATE, { safeCause: 'none' });
    subsystem.serve(modeFunctions, {
      enterSafeMode: ({ cause }) => (cause === 'none' ? 'data' : this.enterSafe(cause)),
      leaveSafeMode: () => this.state.set({ safeCause: 'none' }),
    });
    // Set right at each heartbeat, so that no reset or lost command leaves the two apart.
    watch.adcsGoal.subscribe((held) => {
      const mode = parameters.mode.get();
      const goal = mode === 'nominal' ? 'pointing' : 'detumble';
      // A reset of the OBC alone is no reason to give up pointing.
      if (mode !== 'initialisation' && held !== goal)
        subsystem.command(APP.adcs, adcsFunctions.setGoal, { goal });
    });
  }

  /** The first cause stands. */
  *enterSafe(cause: State['safeCause']): Sequence<Outcome> {
    return this.state.value.safeCause === 'none'
      ? yield* this.state.set({ safeCause: cause })
      : undefined;
  }

  update(): void {
    const { parameters } = this.node;
    const cause = this.state.value.safeCause;
    const usual = this.watch.hasHeardAll ? 'nominal' : 'initialisation';
    const mode = cause === 'none' ? usual : 'safe';
    parameters.safeCause.set(cause);
    if (mode === parameters.mode.get()) return;
    parameters.mode.set(mode);
    parameters.isSafe.set(mode === 'safe');
    this.node.raise('modeChanged', { mode, cause });
  }
}
