import { noted, u8, type ValuesOf } from '../../core/layout/index.js';
import { STATUS } from './ids.js';
import { withNames } from './numbers.js';
import { defineService, report } from './service.js';

const echo = {
  packetType: u8,
  appId: u8,
  countLow: noted(u8, 'The low byte of the sequence count, with its top two bits set'),
  countHigh: u8,
};

export type Echo = ValuesOf<typeof echo>;

export const verificationService = defineService(1, {
  accepted: report(1, 'The command has been carried out', echo),
  refused: report(2, 'The command has failed', { ...echo, status: withNames(u8, STATUS) }),
});

/** UPSat swaps the count's bytes and then sets the sequence flags, so two bits of it are lost. */
export function echoOf(packet: Uint8Array): Echo {
  return {
    packetType: packet[0] ?? 0,
    appId: packet[1] ?? 0,
    countLow: (packet[3] ?? 0) | 0xc0,
    countHigh: (packet[2] ?? 0) & 0x3f,
  };
}
