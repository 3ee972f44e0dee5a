import {
  type Count,
  type Envelope,
  type GroundProtocol,
  type PacketViewer,
  type Shown,
  showPacket,
} from '../../../ground/index.js';
import { damage, type Damage } from '../../../protocol/index.js';
import { countOf } from './packets.js';

/** Shows captures of Delfi-n3Xt. */
export class DelfiViewer implements PacketViewer {
  readonly callsign = 'DFN3XT';
  private counts: readonly Count[] = [];

  constructor(private readonly protocol: GroundProtocol) {}

  show(bytes: Uint8Array, ax25?: Envelope): Shown | Damage {
    const packet = this.protocol.decode(bytes);
    if (!packet.ok) return packet;
    // A telecommand has no checksum, so the start of a frame that is cut short may pass for one.
    if (packet.isCommand && ax25?.source === this.callsign)
      return damage('header', `these ${bytes.length} bytes are no frame or notice`);
    const tag = countOf(packet);
    this.counts = tag
      ? [{ counter: `the frames of boot ${tag.boot}`, count: tag.count, modulus: 2 ** 32 }]
      : [];
    return showPacket(packet);
  }

  /** Of the packet that was shown last. */
  countsIn(): readonly Count[] {
    return this.counts;
  }
}
