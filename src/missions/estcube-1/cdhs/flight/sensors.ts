import type { Vector } from '../../../../astro/index.js';
import { crc16, keysOf, type Sequence } from '../../../../core/index.js';
import type { Gyro, I2cBus, Magnetometer } from '../../../../flight/index.js';
import { I2C_SENSORS, MEASURE, SAMPLE_BYTES, type SensorName } from '../buses.js';

const NAMES = keysOf(I2C_SENSORS);

/** The gyro and magnetometers on I²C. Their ports give what `sample` last fetched. */
export class Sensors {
  readonly gyro: Gyro = { readRadPerS: () => this.last.gyro };
  readonly magnetometers: readonly [Magnetometer, Magnetometer] = [
    { readNt: () => this.last.magnetometer1 },
    { readNt: () => this.last.magnetometer2 },
  ];
  private readonly last: Partial<Record<SensorName, Vector>> = {};
  private readonly order = Uint8Array.from(MEASURE);
  private readonly frame = new Uint8Array(SAMPLE_BYTES);
  private readonly view = new DataView(this.frame.buffer);

  constructor(
    private readonly bus: I2cBus,
    private readonly onBlocked: () => void,
  ) {}

  /** A bus that clocks cannot free leaves them silent, and a monitor then cycles their power. */
  *sample(): Sequence {
    const { frame, view } = this;
    for (const name of NAMES) {
      const { address, unit } = I2C_SENSORS[name];
      const status = yield* this.bus.transfer(address, this.order, frame);
      if (status === 'lines-held-low' || status === 'timeout') this.onBlocked();
      this.last[name] =
        status === 'ok' && crc16(frame) === 0
          ? [view.getInt32(0) * unit, view.getInt32(4) * unit, view.getInt32(8) * unit]
          : undefined;
    }
  }
}
