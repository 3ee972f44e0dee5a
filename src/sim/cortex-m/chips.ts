import { GENERIC_CHIP } from './generic/chip.js';
import type { ChipSpec } from './peripheral.js';
import { STM32F4_CHIPS } from './stm32f4/chips.js';

/** A Cortex-M4F with memories, and no peripherals but the core's own. */
const BARE: ChipSpec = {
  name: 'cortex-m4f',
  clockHz: 100e6,
  interrupts: 96,
  priorityBits: 4,
  memories: [
    { name: 'flash', kind: 'flash', addresses: [0, 0x0800_0000], sizeBytes: 2 * 2 ** 20 },
    { name: 'ram', kind: 'ram', addresses: [0x2000_0000], sizeBytes: 512 * 1024 },
  ],
  peripherals: {},
  pins: {},
};

export const CHIPS: ReadonlyMap<string, ChipSpec> = new Map(
  [...STM32F4_CHIPS, GENERIC_CHIP, BARE].map((chip) => [chip.name, chip]),
);
