import type { InputPin } from '../../../../flight/index.js';
import type { Subsystem, SubsystemBoard } from '../../flight/subsystem.js';
import type { dictionary } from '../dictionary.js';

export interface CameraBoard extends SubsystemBoard {
  readonly timeMark: InputPin;
}

export type CameraSubsystem = Subsystem<typeof dictionary.spec>;
