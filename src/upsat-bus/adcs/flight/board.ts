import type { Elements } from '../../../astro/elements.js';
import type { AttitudeSettings } from '../../../flight/attitude/attitude-control.js';
import type { TypedNode } from '../../../flight/kernel/node.js';
import type { AttitudePorts } from '../../../hal/attitude.js';
import type { Board } from '../../../hal/board.js';
import type { Memory } from '../../../hal/memory.js';
import type { AnalogInput, PowerSwitch, Uart } from '../../../hal/ports.js';
import type { dictionary, Unit } from '../dictionary.js';

export type AdcsNode = TypedNode<typeof dictionary.spec>;

export interface AdcsBoard extends Board, AttitudePorts {
  readonly obc: Uart;
  readonly gps: Uart;
  readonly memory: Memory;
  readonly switches: Readonly<Record<Unit, PowerSwitch>>;
  readonly thermometer: AnalogInput;
}

/** What is loaded before launch. */
export interface AdcsSettings extends Pick<AttitudeSettings, 'inertiaKgM2' | 'station'> {
  readonly elements: Elements;
}
