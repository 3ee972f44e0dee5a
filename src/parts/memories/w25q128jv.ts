import { ms, seconds } from '../../core/time.js';
import type { NorFlashTable } from '../../hal/nor-flash.js';

const KIB = 1024;
const SIZE_BYTES = 16 * KIB * KIB;
const SUPPLY_VOLTS = 3.3;
const STATUS = {
  bp: 0x1c,
  tb: 0x20,
  sec: 0x40,
  srl: 0x100,
  lb: 0x3800,
  cmp: 0x4000,
  wps: 0x4_0000,
};
/** By the value of BP2 to BP0. */
const PROTECTED_KIB = {
  blocks: [0, 256, 512, 1024, 2048, 4096, 8192, 16_384],
  sectors: [0, 4, 8, 16, 32, 32, 32, 16_384],
};
const statusWrite = { does: 'write-status', time: ms(10), mostTime: ms(15) } as const;
const chipErase = { does: 'erase-chip', time: seconds(40), mostTime: seconds(200) } as const;

/** Winbond's 16 MiB serial NOR flash, in its IQ variant, whose QE bit is always set. */
export const w25q128jv: NorFlashTable = {
  about: 'A W25Q128JV serial NOR flash',
  jedecId: [0xef, 0x40, 0x18],
  deviceId: 0x17,
  sizeBytes: SIZE_BYTES,
  sectorBytes: 4 * KIB,
  pageBytes: 256,
  endurance: 100_000,
  maxClockHz: 133e6,
  watts: {
    idle: 10e-6 * SUPPLY_VOLTS,
    busy: 20e-3 * SUPPLY_VOLTS,
    poweredDown: 1e-6 * SUPPLY_VOLTS,
  },
  writeDelay: ms(5),
  commands: [
    { opcode: 0x9f, does: 'read-jedec-id' },
    { opcode: 0x90, does: 'read-device-id' },
    { opcode: 0x0b, does: 'read', dummyBytes: 1 },
    { opcode: 0x03, does: 'read', dummyBytes: 0, maxClockHz: 50e6 },
    { opcode: 0x06, does: 'enable-write' },
    { opcode: 0x50, does: 'enable-volatile-write' },
    { opcode: 0x04, does: 'disable-write' },
    { opcode: 0x05, does: 'read-status', register: 0 },
    { opcode: 0x35, does: 'read-status', register: 1 },
    { opcode: 0x15, does: 'read-status', register: 2 },
    { opcode: 0x01, ...statusWrite, register: 0, mostBytes: 2 },
    { opcode: 0x31, ...statusWrite, register: 1, mostBytes: 1 },
    { opcode: 0x11, ...statusWrite, register: 2, mostBytes: 1 },
    { opcode: 0x02, does: 'program', time: 700, mostTime: ms(3) },
    { opcode: 0x20, does: 'erase', sizeBytes: 4 * KIB, time: ms(45), mostTime: ms(400) },
    { opcode: 0x52, does: 'erase', sizeBytes: 32 * KIB, time: ms(120), mostTime: ms(1600) },
    { opcode: 0xd8, does: 'erase', sizeBytes: 64 * KIB, time: ms(150), mostTime: ms(2000) },
    { opcode: 0xc7, ...chipErase },
    { opcode: 0x60, ...chipErase },
    { opcode: 0xb9, does: 'power-down' },
    { opcode: 0xab, does: 'wake', time: 3 },
    { opcode: 0x66, does: 'enable-reset' },
    { opcode: 0x99, does: 'reset', time: 30 },
  ],
  status: { factory: 0x60_02_00, writable: 0x64_79_fc, oneTime: STATUS.lb, lock: STATUS.srl },
  isProtected(status, offset, length) {
    // Each block then has a lock of its own, and all are locked at power-up.
    if (status & STATUS.wps) return true;
    const sizes = PROTECTED_KIB[status & STATUS.sec ? 'sectors' : 'blocks'];
    const bytes = (sizes[(status & STATUS.bp) >> 2] ?? 0) * KIB;
    const isBottom = (status & STATUS.tb) !== 0;
    const edge = isBottom ? bytes : SIZE_BYTES - bytes;
    const isComplement = (status & STATUS.cmp) !== 0;
    return isBottom === isComplement ? offset + length > edge : offset < edge;
  },
};
