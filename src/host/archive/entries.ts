import type { JsonObject } from '../../core/layout/index.js';
import type { UnixTime } from '../../core/utc.js';
import type { Happening } from '../../ground/happenings.js';
import type { Step } from '../../ground/tracker.js';
import type { LogLevel, Severity } from '../../protocol/dictionary.js';

/** Something that happened, or a line of a node's log. */
export interface EventEntry {
  readonly id: number;
  readonly at: UnixTime;
  readonly kind: Happening['kind'] | 'log' | 'mode';
  /** Empty for what only the simulator knows. */
  readonly node: string;
  readonly severity: Severity | LogLevel | '';
  readonly text: string;
}

export interface CommandEntry {
  readonly id: number;
  readonly at: UnixTime;
  readonly node: string;
  readonly name: string;
  readonly label: string;
  readonly args: JsonObject;
  readonly text: string;
  readonly origin: 'ground' | 'on-board';
  readonly status: 'pending' | 'completed' | 'failed' | 'timeout';
  readonly steps: readonly Step[];
  readonly replies: readonly { readonly name: string; readonly values: JsonObject }[];
}

export interface PacketEntry {
  readonly id: number;
  readonly at: UnixTime;
  /** By the node's own clock, if the packet tells. */
  readonly onBoardTime: UnixTime | null;
  readonly way: 'up' | 'down' | 'replayed' | 'damaged';
  readonly node: string;
  /** For a damaged one, what is wrong with it. */
  readonly name: string;
  readonly hex: string;
}

/** Both ends are included. */
export interface Span {
  readonly from: UnixTime;
  readonly to: UnixTime;
}

export const ALL_TIME: Span = { from: 0, to: Number.MAX_SAFE_INTEGER };
