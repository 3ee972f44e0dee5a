import type { PacketViewer } from '../capture/entry.js';
import type { Ground } from '../ground.js';
import type { Courier, MissionProtocol } from '../mission-protocol.js';
import type { GroundProtocol, Playback } from '../protocol.js';
import { LargePackets, withLargePackets } from './large-packets.js';
import { PusPlayback } from './playback.js';
import { PusCodec } from './pus-codec.js';
import { PusViewer } from './viewer.js';
import { describePus } from './xtce.js';

/** The ground's side of PUS-C, for a mission of one node or several. */
export class PusProtocol extends PusCodec implements MissionProtocol {
  readonly playback: Playback = new PusPlayback(this);

  /** A `callsign` tells the satellite's frames from those of others, in captures. */
  constructor(
    profiles: PusCodec['profiles'],
    private readonly callsign?: string,
  ) {
    super(profiles);
  }

  describe(): ReturnType<MissionProtocol['describe']> {
    return describePus(this);
  }

  createViewer(): PacketViewer {
    return new PusViewer(this, this.callsign);
  }

  createCourier(ground: Ground): Courier {
    return new LargePackets(ground, this);
  }

  withLongCommands(): GroundProtocol {
    return withLargePackets(this);
  }
}
