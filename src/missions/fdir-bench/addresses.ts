import { f64 } from '../../core/index.js';
import type { Addresses } from '../../protocol/index.js';

/** What the ground can reach directly, through ST[02] and ST[06]. */
export const addresses: Addresses = {
  switches: { sensor1: 1, sensor2: 2 },
  physicalDevices: { sensor1: 1, sensor2: 2 },
  logicalDevices: { sensor1: 1, sensor2: 2 },
  // The sensor, then the chip's own pointer.
  registers: {
    sensor1Config: 0x11,
    sensor1Temperature: 0x15,
    sensor1Maker: 0x16,
    sensor1Resolution: 0x18,
    sensor2Config: 0x21,
    sensor2Temperature: 0x25,
    sensor2Maker: 0x26,
    sensor2Resolution: 0x28,
  },
  memories: { flash: 1, fram: 2, scratch: 3 },
};

const probe = {
  type: f64,
  relocatable: true,
  writable: true,
  about: 'Spare: shows the place in memory that it is bound to',
} as const;

export const probes = { probe1: { id: 100, ...probe }, probe2: { id: 101, ...probe } } as const;
