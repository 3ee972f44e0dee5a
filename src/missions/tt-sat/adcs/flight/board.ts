import type { Elements, Vector } from '../../../../astro/index.js';
import type {
  Gyro,
  I2cBus,
  Magnetometer,
  Memory,
  Pair,
  PanelSensor,
  Switched,
  Torquers,
  TypedNode,
  Uart,
  Wheel,
} from '../../../../flight/index.js';
import type { TimedNodeBoard } from '../../flight/common-slots.js';
import type { dictionary } from '../dictionary.js';

export interface SensorPorts {
  readonly imu: Gyro;
  readonly magnetometer: Magnetometer;
  /** Each TC74 has a bus of its own, so that one cannot silence the other. */
  readonly thermometer: I2cBus;
  readonly gps: Uart;
  readonly 'sun-sensor': PanelSensor;
}

export type SensorPairs = {
  readonly [Name in keyof SensorPorts]: Pair<SensorPorts[Name]>;
};

export interface ActuatorPorts {
  /** On Y and Z. */
  readonly coils: Switched<Torquers>;
  readonly wheel: Switched<Wheel>;
}

export type AdcsNode = TypedNode<typeof dictionary.spec>;

export interface AdcsBoard extends TimedNodeBoard, ActuatorPorts {
  readonly obc: Uart;
  readonly memory: Memory;
  readonly sensors: SensorPairs;
}

/** What is built into the program. */
export interface AdcsSettings {
  readonly inertiaKgM2: Vector;
  readonly elementsAtLaunch: Elements;
}
