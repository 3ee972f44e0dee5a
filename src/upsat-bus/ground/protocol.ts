import type { Sequence } from '../../core/sequence.js';
import type { PacketViewer } from '../../ground/capture/entry.js';
import type { Ground } from '../../ground/ground.js';
import type { Courier, MissionProtocol } from '../../ground/mission-protocol.js';
import { LargeDataCourier } from '../data/ground/courier.js';
import { UpsatCodec } from './codec.js';
import { UpsatViewer } from './viewer.js';
import { describeDialect } from './xtce.js';

/** The ground's side of UPSat's dialect, for any list of nodes. */
export class UpsatProtocol extends UpsatCodec implements MissionProtocol {
  describe(): ReturnType<MissionProtocol['describe']> {
    return describeDialect(this.profiles);
  }

  createCourier(ground: Ground, start: (sequence: Sequence<unknown>) => void): Courier {
    return new LargeDataCourier(ground, start);
  }

  createViewer(): PacketViewer {
    return new UpsatViewer(this);
  }
}
