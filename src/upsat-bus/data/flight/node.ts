import type { TypedNode } from '../../../flight/kernel/node.js';
import type { payloadEvents, payloadParameters } from '../../obc/payload-entries.js';

/** The OBC, as its card, camera and science unit see it. */
export type DataNode = TypedNode<{
  readonly apid: number;
  readonly parameters: typeof payloadParameters;
  readonly events: typeof payloadEvents;
}>;
