/** The data line from the devices is pulled up. */
export const IDLE_BYTE = 0xff;

/** A device as the bus sees it. */
export interface SpiTarget {
  /** Clocked any faster, it makes nothing of what it is sent, and answers with noise. */
  readonly maxClockHz: number;
  /** Without one, a chip's firmware cannot speak to it. */
  readonly shifter?: SpiShifter;
  /** One transfer. `read` comes filled with 0xFF, which is what a silent device leaves. */
  exchange(write: Uint8Array, read: Uint8Array, clockHz: number): void;
}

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
