import { type JsonObject, Reader, toHex, uint16At } from '../../../core/index.js';
import { ERASED } from '../../../flight/index.js';
import {
  type MissionProtocol,
  type Packet,
  type PacketViewer,
  showPacket,
} from '../../../ground/index.js';
import { damage, type Damage } from '../../../protocol/index.js';
import { BUFFERED, packetId, time } from '../dictionary.js';
import {
  CALLSIGNS,
  encodePacket,
  ENDPOINTS,
  HEADER_BYTES,
  messageBytesAt,
  readMessage,
} from '../wire.js';
import { IcpCodec } from './codec.js';
import { describeIcp } from './xtce.js';

function headerOf({ bytes }: Packet): JsonObject {
  const [source = 0, destination = 0] = bytes;
  const {
    source: commandSource,
    block: blockIndex,
    args,
  } = readMessage(bytes.subarray(HEADER_BYTES));
  const [length, commandWord] = [uint16At(bytes, 2), uint16At(bytes, HEADER_BYTES)];
  return {
    source,
    destination,
    length,
    commandWord,
    commandSource,
    blockIndex,
    dataLength: args.length,
    data: toHex(args),
  };
}

/** ICP with all that the ground's tools ask of it. */
export class IcpProtocol extends IcpCodec implements MissionProtocol {
  describe(): ReturnType<MissionProtocol['describe']> {
    return describeIcp(this.profiles);
  }

  createViewer(): PacketViewer {
    return {
      callsign: CALLSIGNS.satellite,
      countsIn: (_, { name, values }) =>
        name === BUFFERED.name
          ? [
              {
                counter: 'the telemetry buffer',
                count: Number(values.packetId),
                modulus: packetId.max + 1,
              },
            ]
          : [],
      split: (frame) => this.split(frame),
      show: (bytes) => {
        const packet = this.decode(bytes);
        return packet.ok ? { ...showPacket(packet), icp: headerOf(packet) } : packet;
      },
    };
  }

  /** Each entry is a time and a whole reply. Erased bytes at the end are no damage. */
  *readLog(file: Uint8Array): Generator<Packet | Damage> {
    const reader = new Reader(file);
    const end = file.findLastIndex((byte) => byte !== ERASED) + 1;
    while (reader.offset < end) {
      const sizeBytes = messageBytesAt(file, reader.offset + time.sizeBytes);
      if (time.sizeBytes + sizeBytes > reader.remaining) {
        yield damage('length', `the entry at byte ${reader.offset} is cut short`);
        return;
      }
      yield this.readEntry(time.read(reader), reader.take(sizeBytes));
    }
  }

  /** Only the real CDHS filled in the source, so a 0 there may also be COM's. */
  private readEntry(stamp: number, reply: Uint8Array): Packet | Damage {
    const from = (source: number): Packet | Damage =>
      this.read(encodePacket(source, ENDPOINTS.ground, [reply]), stamp);
    const { source } = readMessage(reply);
    const entry = from(source);
    if (entry.ok || source !== ENDPOINTS.eps) return entry;
    const fromCom = from(ENDPOINTS.com);
    return fromCom.ok ? fromCom : entry;
  }
}
