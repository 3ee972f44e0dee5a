import { type Entries } from '../../flight/runtime/running-node.js';
import type { Contribution } from './contribution.js';
import type { NodePart } from './declaration.js';
import type { Devices } from './device.js';
import { CONTRIBUTION, PART } from './field-rules.js';
import { checkOptions } from './rules.js';

/** The name of the part that holds what a node declares for itself. */
export const OWN_CODE = 'its own code';

/** A part that is the same on any spacecraft. One that must look at the whole is a `NodePart` with a `design`. */
export function definePart<
  const Own extends Devices,
  const OwnEntries extends Entries,
  State extends object,
>(part: Omit<NodePart, 'design'> & Contribution<Own, OwnEntries, State>): NodePart {
  checkOptions('definePart', part, { ...PART, ...CONTRIBUTION }, ['name']);
  const those = (rules: object): object =>
    Object.fromEntries(Object.entries(part).filter(([key]) => key in rules));
  return { ...those(PART), name: part.name, design: () => those(CONTRIBUTION) };
}
