import type { Switched } from '../../../../flight/fdir/twins.js';
import type { TypedNode } from '../../../../flight/kernel/node.js';
import type { I2cBus, Uart } from '../../../../hal/ports.js';
import type { EpsBoard as UpsatBoard } from '../../../../upsat-bus/eps/flight/board.js';
import type { TimedNodeBoard } from '../../flight/common-slots.js';
import type { dictionary } from '../dictionary.js';

export type EpsNode = TypedNode<typeof dictionary.spec>;

export interface EpsBoard extends UpsatBoard, TimedNodeBoard {
  readonly debug: Uart;
  /** The bus of the TC74. */
  readonly ambient: Switched<I2cBus>;
}
