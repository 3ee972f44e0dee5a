import { type PacketLink, serialLink } from '../../flight/net/link.js';
import type { Uart } from '../../hal/ports.js';
import { hdlc } from '../../protocol/framing/escaped.js';

export const BAUD = 9600;
/** A quarter of a second of the line. Beyond that a packet waits in its pool, where it is counted. */
const MOST_UNSENT_BYTES = 256;

/** A UART that carries HLDLC frames, and takes a packet only while little is left to send. */
export function uartLink(uart: Uart, maxPacketBytes: number): PacketLink {
  const bufferBytes = uart.freeBytes;
  const link = serialLink(uart, hdlc, maxPacketBytes);
  return {
    ...link,
    send: (packet) => bufferBytes - uart.freeBytes < MOST_UNSENT_BYTES && link.send(packet),
  };
}
