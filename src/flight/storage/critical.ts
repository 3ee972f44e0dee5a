import type { Outcome } from '../../core/refusal.js';
import type { Sequence } from '../../core/sequence.js';
import { type Microseconds, seconds } from '../../core/time.js';
import type { Memory } from '../../hal/memory.js';
import type { FlightNode } from '../kernel/node.js';
import { VotedState, type VotedStateOptions } from './voted-state.js';

const SCRUB_PERIOD = seconds(10);

/** A value that must outlast resets and upsets. It works on from RAM if its memory fails. */
export interface Critical<Value> {
  readonly value: Value;
  set(change: Partial<Value>): Sequence<Outcome>;
}

/** Keeps a record in TMR. The task `scrub` mends its copies. */
export function keepCritical<Value extends object>(
  node: FlightNode,
  memory: Memory,
  options: VotedStateOptions<Value> & { readonly scrubPeriod?: Microseconds },
): Critical<Value> {
  const voted = new VotedState(memory, options);
  const critical = {
    value: voted.get(),
    set: (change: Partial<Value>) => voted.set((critical.value = { ...critical.value, ...change })),
  };
  node.every({ name: 'scrub', period: options.scrubPeriod ?? SCRUB_PERIOD }, () => voted.scrub());
  return critical;
}
