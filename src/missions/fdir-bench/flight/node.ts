import type { RunningNode } from '../../../flight/runtime/running-node.js';
import type { dictionary } from '../dictionary.js';

export type BenchNode = RunningNode<typeof dictionary>;
