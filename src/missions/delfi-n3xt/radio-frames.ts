import { fromHex, type Writer } from '../../core/index.js';
import { OPCODES } from './devices.js';

/** The real satellite never sets the bit that ends AX.25's addresses, and neither does this one. */
export const HEADERS = {
  /** To TLM from DFN3XT, as flown. */
  telemetry: fromHex('a8989a40404000 888c9c66b0a800 03f0'),
  /** To NOTE from DFN3XT. */
  notice: fromHex('9c9ea88a404000 888c9c66b0a800 03f0'),
  /** To DFN3XT from GROUND. */
  command: fromHex('888c9c66b0a8e0 8ea49eaa9c8861 03f0'),
};
export const HEADER_BYTES = 16;

/** The frame that a radio makes of a write, if that asks it to send one. */
export function frameFor(write: Uint8Array, writer: Writer): Uint8Array | undefined {
  const isTelemetry = write[0] === OPCODES.sendTelemetry;
  if ((!isTelemetry && write[0] !== OPCODES.sendNotice) || write.length === 1) return undefined;
  const at = writer.advance(HEADER_BYTES - 1 + write.length);
  // The header's last byte takes the opcode's place.
  writer.bytes.set(write, at + HEADER_BYTES - 1);
  writer.bytes.set(isTelemetry ? HEADERS.telemetry : HEADERS.notice, at);
  return writer.finish();
}

export function hasHeader(frame: Uint8Array, header: Uint8Array): boolean {
  for (let at = 0; at < HEADER_BYTES; at++) if (frame[at] !== header[at]) return false;
  return true;
}
