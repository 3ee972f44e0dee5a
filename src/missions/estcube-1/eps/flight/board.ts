import type {
  BatteryGauge,
  InputPin,
  Memory,
  MeteredSwitch,
  MorseKey,
  OutputPin,
  Uart,
} from '../../../../flight/index.js';
import type { MeshNode, MeshNodeBoard } from '../../flight/mesh-node.js';
import type { ChannelName, dictionary } from '../dictionary.js';

export interface EpsBoard extends MeshNodeBoard {
  readonly pc2: Uart;
  readonly fram: Memory;
  readonly battery: BatteryGauge;
  /** They open when the EPS resets, so that resets all the others too. */
  readonly channels: Readonly<Record<ChannelName, MeteredSwitch>>;
  readonly heartbeat: InputPin;
  /** High tells a processor of CDHS to keep off the buses, should its switch have stuck on. */
  readonly standby: Readonly<Record<'a' | 'b', OutputPin>>;
  readonly timeMarks: Readonly<Record<'cdhs' | 'camera', OutputPin>>;
  readonly morseKey: MorseKey;
}

export type EpsSubsystem = MeshNode<typeof dictionary.spec>;
