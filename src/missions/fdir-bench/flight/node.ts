import type { RunningNode } from '../../../flight/index.js';
import type { dictionary } from '../dictionary.js';

export type BenchNode = RunningNode<typeof dictionary>;
