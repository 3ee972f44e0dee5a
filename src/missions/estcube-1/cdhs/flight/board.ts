import type {
  Board,
  I2cBus,
  InputPin,
  Memory,
  OutputPin,
  PowerSwitch,
  Sandbox,
  SpiBus,
  Uart,
} from '../../../../flight/index.js';
import type { Neighbours } from '../../flight/mesh.js';
import type { ChipName } from '../buses.js';

/** What both processors are wired to, and only one may use. */
export interface SharedPorts {
  readonly neighbours: Neighbours;
  readonly umbilical: Uart;
  readonly heartbeat: OutputPin;
  readonly timeMark: InputPin;
  /** Feeds all that is on the two buses below. */
  readonly devices: PowerSwitch;
  readonly spi: SpiBus;
  readonly i2c: I2cBus;
  readonly chips: Readonly<Record<ChipName, Memory>>;
  /** A small FRAM on the memory bus, which needs neither SPI nor I²C. */
  readonly nvram: Memory;
}

export interface CdhsBoard extends Board {
  readonly side: 'a' | 'b';
  /** The processor's own 768 KiB. */
  readonly flash: Memory;
  readonly sandbox: Sandbox;
  readonly standby: InputPin;
}

const KIB = 1024;
/** Of the processor's flash. State folders hold these, so none may move. */
export const INTERNAL_FLASH = { slots: 600 * KIB, configuration: 64 * KIB, bootLog: 8 * KIB };
