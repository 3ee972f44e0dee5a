import { concatBytes } from '../../core/bytes.js';
import { bytes, enumeration, prefixed, variant } from '../../core/layout/index.js';
import { type Address, encodeAx25 } from '../../protocol/radio/ax25.js';
import { u32le } from './numbers.js';

export const SATELLITE: Address = { callsign: 'ON02GR', ssid: 0 };
export const GROUND: Address = { callsign: 'GND', ssid: 0 };
/** WOD is told from packets by its destination. */
export const GROUND_WOD: Address = { callsign: 'GND', ssid: 14 };
export const FRAME_HEADER_BYTES = 16;
export const MOST_INFO_BYTES = 256;

const DESTINATION_SSID_AT = 6;

/** Makes UI frames from one address to another. As in AX.25 before version 2, no command bit is set. */
export function framer(source: Address, destination: Address): (info: Uint8Array) => Uint8Array {
  const header = encodeAx25({
    source,
    destination,
    repeaters: [],
    isResponse: false,
    control: { type: 'UI', pollFinal: false },
    info: new Uint8Array(0),
  }).map((byte, at) => (at === DESTINATION_SSID_AT ? byte & 0x7f : byte));
  return (info) => concatBytes([header, info]);
}

/** Far apart, so that no upset turns one into the other. */
export const SWITCH_WORDS = { on: 0x1626_4e84, off: 0x669d_93a3 } as const;
export const SECRET_BYTES = 32;

/** It stands in a frame by itself, in place of a packet. */
export const switchCommand = prefixed(
  new TextEncoder().encode('RF SW CMD'),
  variant('transmitter', enumeration(u32le, SWITCH_WORDS), {
    on: {},
    off: { secret: bytes(SECRET_BYTES) },
  }),
);
