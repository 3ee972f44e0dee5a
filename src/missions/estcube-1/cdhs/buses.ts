import type { SpiDevice } from '../../../flight/index.js';
import { VOLUMES } from './commands/files.js';

export const CHIPS = ['fram0', ...VOLUMES] as const;
export type ChipName = (typeof CHIPS)[number];

const fram = (select: number): SpiDevice => ({ select, clockHz: 40e6 });
const flash = (select: number): SpiDevice => ({ select, clockHz: 104e6 });

/** Each runs at the highest clock that it takes. The payload's converter is on the bus too. */
export const SPI_DEVICES = {
  ...{ fram0: fram(0), fram1: fram(1), fram2: fram(2), fram3: fram(3), fram4: fram(4) },
  ...{ flash0: flash(5), flash1: flash(6), flash2: flash(7) },
  calendar: { select: 8, clockHz: 4e6 },
} as const;

/** The calendar chip's opcodes. Either goes with four bytes of Unix seconds. */
export const CALENDAR = { read: 0x00, write: 0x80 } as const;

/** Each sends three axes as counts of its unit, in four bytes each, and a CRC-16. */
export const I2C_SENSORS = {
  gyro: { address: 0x68, unit: Math.PI / 180_000 },
  magnetometer1: { address: 0x1e, unit: 1 },
  magnetometer2: { address: 0x1c, unit: 1 },
} as const;
export type SensorName = keyof typeof I2C_SENSORS;

export const SAMPLE_BYTES = 14;
/** A register, and the value that starts a measurement. Without it a sensor repeats its last. */
export const MEASURE = [0x02, 0x01] as const;
