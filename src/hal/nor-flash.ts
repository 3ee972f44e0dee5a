import type { Microseconds } from '../core/time.js';

/** The two lowest bits of the status, which every such chip has. */
export const NOR_STATUS = { busy: 0x01, writeEnabled: 0x02 } as const;
export const NOR_ADDRESS_BYTES = 3;

/** The simulated chip takes `time`, and the driver waits for up to `mostTime`. */
export interface BusyTimes {
  readonly time: Microseconds;
  readonly mostTime: Microseconds;
}

/** What an opcode does. Status registers are numbered from 0. */
export type NorCommand = { readonly opcode: number; readonly maxClockHz?: number } & (
  | { readonly does: 'read'; readonly dummyBytes: number }
  | { readonly does: 'read-status'; readonly register: number }
  | ({
      readonly does: 'write-status';
      readonly register: number;
      readonly mostBytes: number;
    } & BusyTimes)
  | ({ readonly does: 'program' | 'erase-chip' } & BusyTimes)
  | ({ readonly does: 'erase'; readonly sizeBytes: number } & BusyTimes)
  /** The chip hears nothing for `time` afterwards. */
  | { readonly does: 'wake' | 'reset'; readonly time: Microseconds }
  | {
      readonly does:
        | 'read-jedec-id'
        | 'read-device-id'
        | 'enable-write'
        | 'enable-volatile-write'
        | 'disable-write'
        | 'enable-reset'
        | 'power-down';
    }
);

/** A serial NOR flash of up to 16 MiB as its data sheet gives it, for the chip and the driver. */
export interface NorFlashTable {
  readonly about: string;
  readonly jedecId: readonly [maker: number, type: number, capacity: number];
  readonly deviceId: number;
  readonly sizeBytes: number;
  /** What the smallest erase clears. */
  readonly sectorBytes: number;
  readonly pageBytes: number;
  /** How many erases a sector lasts for. */
  readonly endurance: number;
  readonly maxClockHz: number;
  readonly watts: { readonly idle: number; readonly busy: number; readonly poweredDown: number };
  /** From power-up until it takes a write. */
  readonly writeDelay: Microseconds;
  /** Of two that do the same, the driver uses the first. */
  readonly commands: readonly NorCommand[];
  /** Masks over all status registers as one number, with the first in the lowest byte. */
  readonly status: {
    readonly factory: number;
    readonly writable: number;
    /** Once set, these stay set. */
    readonly oneTime: number;
    /** Once set, the status cannot be written until the power is cycled. */
    readonly lock: number;
  };
  /** Whether any byte of a range is protected from programs and erases. */
  isProtected(status: number, offset: number, length: number): boolean;
}
