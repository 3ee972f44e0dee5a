import type { Model, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';
import { countsOf, thermometerVolts, VREFINT_VOLTS } from './adc-inputs.js';

const OTP_BYTES = 0x210;

/** What the factory wrote: a unique id, the size of the flash, and the ADC's calibration. The OTP before them is blank. */
export class Signature implements Model {
  readonly registers: Record<number, Register> = {};

  constructor(socket: Socket, isF42x: boolean) {
    const id = socket.kept('UID', 'flash', () => [0, 1, 2].map(() => socket.random.below(2 ** 32)));
    const words = [
      ...[...id, -1],
      ((isF42x ? 2048 : 1024) << 16) | 0xffff,
      -1,
      (countsOf(VREFINT_VOLTS) << 16) | 0xffff,
      (countsOf(thermometerVolts(110)) << 16) | countsOf(thermometerVolts(30)),
    ];
    words.forEach((word, index) => (this.registers[OTP_BYTES + 4 * index] = { read: () => word }));
    for (let offset = 0; offset < OTP_BYTES; offset += 4)
      this.registers[offset] = { read: () => -1, write: () => socket.lack('programming the OTP') };
  }
}
