import type { Topic } from '../../../core/topic.js';
import type { TypedNode } from '../../../flight/kernel/node.js';
import type { Memory } from '../../../hal/memory.js';
import type { Uart } from '../../../hal/ports.js';
import type { UpsatNode } from '../../flight/upsat-node.js';
import type { dictionary } from '../dictionary.js';

export type ObcNode = TypedNode<typeof dictionary.spec>;

export interface ObcPorts {
  readonly eps: Uart;
  readonly adcs: Uart;
  readonly comms: Uart;
  readonly umbilical: Uart;
  /** For the count of boots. */
  readonly memory: Memory;
}

export interface Obc {
  readonly node: ObcNode;
  readonly subsystem: UpsatNode;
  /** What belongs in a log: a report's body, of 228, 196 or 16 bytes. */
  readonly logged: Topic<{
    readonly log: 'wod' | 'extendedWod' | 'events';
    readonly entry: Uint8Array;
  }>;
  /** Copies a packet to the umbilical, if that has room, so that a bench sees what goes on. */
  show(packet: Uint8Array): void;
}
