import type { TypedNode } from '../../../flight/index.js';
import type { dictionary } from '../dictionary.js';
import type { ObcBoard } from './board.js';
import type { Bus } from './bus.js';
import type { Settings } from './settings.js';

/** What every part of an OBC's program works with. */
export interface Obc {
  readonly board: ObcBoard;
  readonly node: TypedNode<typeof dictionary.spec>;
  readonly bus: Bus;
  readonly settings: Settings;
}
