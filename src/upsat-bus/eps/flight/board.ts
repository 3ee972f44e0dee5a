import { record, type ValueOf } from '../../../core/layout/index.js';
import { recordOf } from '../../../core/records.js';
import type { TypedNode } from '../../../flight/kernel/node.js';
import type { BurnPorts } from '../../../flight/power/burn.js';
import type { Board } from '../../../hal/board.js';
import type { Memory } from '../../../hal/memory.js';
import type { AnalogInput, PowerSwitch, Uart } from '../../../hal/ports.js';
import type { BatteryGauge, MeteredSwitch, SolarConverter } from '../../../hal/power.js';
import { u32le } from '../../dialect/numbers.js';
import { type dictionary, LIMIT_NAMES, LIMITS, type Rail } from '../dictionary.js';
import { deploymentFields, STOWED } from './deployment.js';

export type EpsNode = TypedNode<typeof dictionary.spec>;

export interface EpsBoard extends Board {
  readonly obc: Uart;
  readonly memory: Memory;
  readonly rails: Readonly<Record<Rail, MeteredSwitch>>;
  readonly battery: BatteryGauge;
  /** In the order of `PANELS`. */
  readonly solar: readonly { readonly converter: SolarConverter; readonly startVolts: number }[];
  /** The antenna, and then the probes. */
  readonly deployables: readonly BurnPorts[];
  readonly heater: PowerSwitch;
  readonly batteryThermometers: readonly [AnalogInput, AnalogInput];
  readonly cpuThermometer: AnalogInput;
}

export const epsState = record({ ...deploymentFields, ...recordOf(LIMIT_NAMES, () => u32le) });
export type EpsState = ValueOf<typeof epsState>;

export const AT_LAUNCH: EpsState = {
  ...STOWED,
  ...recordOf(LIMIT_NAMES, (name): number => LIMITS[name].usual),
};
