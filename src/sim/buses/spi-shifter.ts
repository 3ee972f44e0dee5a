import { IDLE_BYTE, type SpiTarget } from './spi.js';

/** An SPI device byte by byte, as its pins see a transfer. */
export interface SpiShifter {
  /** Its select line falls. */
  select(clockHz: number): void;
  /** Takes one byte, and gives the one that it sent meanwhile. */
  shift(byte: number): number;
  /** Its select line rises. */
  deselect(): void;
}

export function shiftingTarget(shifter: SpiShifter, maxClockHz: number): SpiTarget {
  return {
    maxClockHz,
    shifter,
    exchange(write, read, clockHz) {
      shifter.select(clockHz);
      for (const byte of write) shifter.shift(byte);
      for (let index = 0; index < read.length; index++) read[index] = shifter.shift(IDLE_BYTE);
      shifter.deselect();
    },
  };
}
