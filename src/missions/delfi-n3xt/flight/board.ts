import type { AnalogInput, Board, I2cBus, I2cTraffic, Memory } from '../../../flight/index.js';
import type { RadioKey } from '../../../protocol/index.js';
import type { ObcName } from '../devices.js';

/** What an OBC does when it is addressed. It must not keep the bytes that it is handed. */
export interface SlaveHandlers {
  generalCall(bytes: Uint8Array): void;
  write(bytes: Uint8Array): void;
  read(): Uint8Array;
}

/** Both OBCs run the same code. A strap tells them apart. */
export interface ObcBoard extends Board {
  readonly name: ObcName;
  readonly i2c: Required<I2cBus>;
  readonly traffic: I2cTraffic;
  /** Answers to its own address from now on. With nothing, it stops. */
  listen(handlers: SlaveHandlers | undefined): void;
  readonly flash: Memory;
  /** In counts of the 10-bit converter, with the offset that was measured for this chip. */
  readonly thermometer: AnalogInput & { readonly offsetCounts: number };
  readonly key: RadioKey;
}
