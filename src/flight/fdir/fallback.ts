import { u8 } from '../../core/layout/index.js';
import { type Microseconds, seconds } from '../../core/time.js';
import type { ResetCause } from '../../hal/board.js';
import type { Memory } from '../../hal/memory.js';
import type { FlightNode } from '../kernel/node.js';
import { isErased } from '../storage/frames.js';
import type { JournalOptions } from '../storage/journal.js';
import { SEAL_BYTES } from '../storage/seal.js';
import { VotedState } from '../storage/voted-state.js';

const SCRUB_PERIOD = seconds(10);
/** The others come from outside, so no configuration could prevent them. */
const OWN_RESETS: readonly ResetCause[] = [
  'commanded',
  'watchdog',
  'hard-fault',
  'stack-overflow',
  'out-of-memory',
];

interface FallbackOptions extends Pick<JournalOptions, 'onDamage'> {
  /** Three blocks of FRAM, for the count in TMR. */
  readonly memory: Memory;
  /** How many resets in a row bring the fallback. */
  readonly resets: number;
  /** True to count those that come from outside too: every boot but the very first. */
  readonly countsEveryReset?: boolean;
  /** A boot that lasts this long ends the row. If infinite, only the ground can. */
  readonly steadyTime: Microseconds;
}

export interface Fallback {
  /** The node's own resets in a row, up to this boot. */
  readonly resets: number;
  /** Whether this boot should use the mission's fallback configuration. */
  readonly isActive: boolean;
  /** Call when the ground has got through. The next boot is then a normal one. */
  noteContact(): void;
}

/** Tells a node that it is caught in a loop of resets. What it then does without is up to the mission. */
export function startFallback(node: FlightNode, options: FallbackOptions): Fallback {
  const { memory, onDamage, steadyTime } = options;
  const state = new VotedState(memory, { layout: u8, initial: 0, onDamage });
  const { countsEveryReset = false } = options;
  const isUnwritten = (): boolean => countsEveryReset && isErased(memory.read(0, 1 + SEAL_BYTES));
  const isCounted = countsEveryReset ? !isUnwritten() : OWN_RESETS.includes(node.board.resetCause);
  const resets = Math.min(u8.max, state.get() + Number(isCounted));
  let wanted = resets;
  const task = node.onDemand({ name: 'reset count', deadline: Infinity }, function* () {
    if (node.now() >= steadyTime) wanted = 0;
    task.runAt(node.now() + SCRUB_PERIOD);
    yield* state.get() === wanted && !isUnwritten() ? state.scrub() : state.set(wanted);
  });
  task.runAt();
  return {
    resets,
    isActive: resets >= options.resets,
    noteContact() {
      if (wanted > 0) task.runAt();
      wanted = 0;
    },
  };
}
