import type { RunningNode } from '../../../spacecraft/declaration/contribution.js';
import type { dictionary } from '../dictionary.js';

export type BenchNode = RunningNode<typeof dictionary>;
