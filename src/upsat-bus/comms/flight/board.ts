import type { TypedNode } from '../../../flight/kernel/node.js';
import type { Memory } from '../../../hal/memory.js';
import type { MorseKey } from '../../../hal/morse.js';
import type { AnalogInput, Uart } from '../../../hal/ports.js';
import type { Transceiver } from '../../../hal/radio.js';
import type { dictionary } from '../dictionary.js';

export type CommsNode = TypedNode<typeof dictionary.spec>;

export interface CommsPorts {
  readonly obc: Uart;
  readonly radio: Transceiver;
  readonly morseKey: MorseKey;
  readonly thermometer: AnalogInput;
  readonly memory: Memory;
  /** The SHA-256 of the secret that switches the transmitter off. */
  readonly secretDigest: Uint8Array;
}
