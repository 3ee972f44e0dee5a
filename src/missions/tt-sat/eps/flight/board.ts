import type { I2cBus, Switched, TypedNode, Uart } from '../../../../flight/index.js';
import type { EpsBoard as UpsatBoard } from '../../../../upsat-bus/flight/index.js';
import type { TimedNodeBoard } from '../../flight/common-slots.js';
import type { dictionary } from '../dictionary.js';

export type EpsNode = TypedNode<typeof dictionary.spec>;

export interface EpsBoard extends UpsatBoard, TimedNodeBoard {
  readonly debug: Uart;
  /** The bus of the TC74. */
  readonly ambient: Switched<I2cBus>;
}
