import { ModemTerminal } from '../../ground/radio/modem-terminal.js';
import type { Modem } from '../../hal/radio.js';
import { parseHeardAx25 } from '../../protocol/radio/ax25.js';
import { APP } from '../dialect/ids.js';
import { amended, NORMAL_PACKET_BYTES, scheduledIn } from '../dialect/packet.js';
import {
  FRAME_HEADER_BYTES,
  framer,
  GROUND,
  MOST_INFO_BYTES,
  SATELLITE,
} from '../dialect/radio.js';

const frameCommand = framer(GROUND, SATELLITE);

/** A command for the schedule too, or its replies would go to the umbilical. */
function fromGround(packet: Uint8Array): Uint8Array {
  const copy = amended(packet, { peerId: APP.ground });
  const scheduled = scheduledIn(copy);
  // A packet's bytes XOR to zero, so the outer checksum stays as it is.
  scheduled?.set(fromGround(scheduled));
  return copy;
}

/** UPSat's ground station: one bare packet to a frame, with no signature and no receipts. */
export class UpsatStation extends ModemTerminal {
  constructor(modem: Modem) {
    super(modem, FRAME_HEADER_BYTES + MOST_INFO_BYTES);
  }

  on(modem: Modem): UpsatStation {
    return new UpsatStation(modem);
  }

  /** Whatever source the packet names, by radio it comes from the ground. */
  command(packet: Uint8Array): boolean {
    return (
      packet.length <= NORMAL_PACKET_BYTES && this.modem.send(frameCommand(fromGround(packet)))
    );
  }

  protected hear(bytes: Uint8Array): void {
    const frame = parseHeardAx25(bytes);
    if (frame.ok && frame.source.callsign === SATELLITE.callsign) this.live.publish(frame.info);
  }
}
