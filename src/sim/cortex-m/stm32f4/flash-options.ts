import type { Socket } from '../peripheral.js';

const WDG_SW = 1 << 5;
const SECTORS_IN_BANK = 12;

/** The option bytes, as OPTCR and OPTCR1 show them after a reset. */
class OptionBytes {
  words: readonly [optcr: number, optcr1: number] = [0x0fff_aaec, 0x0fff_0000];

  get hasHardwareWatchdog(): boolean {
    return (this.words[0] & WDG_SW) === 0;
  }

  protects(bank: number, sector: number): boolean {
    return sector >= SECTORS_IN_BANK || (((this.words[bank] ?? 0) >> (16 + sector)) & 1) === 0;
  }
}

export const optionBytesOf = (socket: Socket): OptionBytes =>
  socket.kept('FLASH_OPTIONS', 'flash', () => new OptionBytes());
