import { enumeration, u8, type ValueOf } from '../../core/layout/index.js';
import type { Outcome } from '../../core/refusal.js';
import type { Sequence } from '../../core/sequence.js';
import { Topic } from '../../core/topic.js';
import { checkTransition, type Transitions } from '../modes.js';
import type { Critical } from '../storage/critical.js';

export const safeCause = enumeration(u8, { none: 0, power: 1, fault: 2, ground: 3 });
export type SafeCause = ValueOf<typeof safeCause>;

export interface ModeState {
  readonly mode: string;
  readonly cause: SafeCause;
}

/** What the choice of the next mode rests on. */
export type Situation = Readonly<
  Record<'isDeployed' | 'isPowerLow' | 'isDetumbled' | 'isFinished', boolean>
> & {
  readonly mode: string;
  readonly cause: SafeCause;
};

/** The way forward, which needs no ground. The way into safe mode is the monitor sheet's. */
export function usualNextMode({
  mode,
  cause,
  isDeployed,
  isPowerLow,
  isDetumbled,
  isFinished,
}: Situation): string {
  if (isPowerLow) return mode;
  if (mode === 'launch' && isDeployed) return 'commissioning';
  if (isDetumbled || isFinished) return 'nominal';
  return mode === 'safe' && cause === 'power' ? 'commissioning' : mode;
}

/** The spacecraft's mode, which changes only as its table allows. */
export class ModeMachine {
  readonly changed = new Topic<{ from: string; to: string }>();

  /** `situation` gives nothing until the EPS has been heard. */
  constructor(
    private readonly table: Transitions<string>,
    private readonly state: Critical<ModeState>,
    private readonly situation: () => Situation | undefined,
  ) {}

  *change(to: string, cause: SafeCause = to === 'safe' ? 'ground' : 'none'): Sequence<Outcome> {
    const { mode: from, cause: formerCause } = this.state.value;
    const refusal = checkTransition(this.table, from, to);
    if (refusal) return refusal;
    const situation = this.situation();
    // The monitor on power has fired already, and would not bring the satellite back.
    const isUnfit = situation?.isPowerLow === true || situation?.isDeployed === false;
    if (to !== 'safe' && to !== from && isUnfit) return 'wrong-state';
    // Low power must not hide a fault, or the satellite would leave safe mode with it.
    if (from === to && (cause === 'power' || cause === formerCause)) return undefined;
    const keeping = this.state.set({ mode: to, cause });
    if (from !== to) this.changed.publish({ from, to });
    return yield* keeping;
  }
}
