import type { InputPin } from '../../../../flight/index.js';
import type { MeshNode, MeshNodeBoard } from '../../flight/mesh-node.js';
import type { dictionary } from '../dictionary.js';

export interface CameraBoard extends MeshNodeBoard {
  readonly timeMark: InputPin;
}

export type CameraSubsystem = MeshNode<typeof dictionary.spec>;
