import { type Entries } from '../../flight/runtime/running-node.js';
import { contribute, type Contribution } from './contribution.js';
import type { NodePart } from './declaration.js';
import type { Devices } from './device.js';

/** A part that is the same on any spacecraft. One that must look at the whole is a `NodePart` with a `design`. */
export function definePart<
  const Own extends Devices,
  const OwnEntries extends Entries,
  State extends object,
>(part: Omit<NodePart, 'design'> & Contribution<Own, OwnEntries, State>): NodePart {
  return { ...part, design: () => contribute(part) };
}
