import { uint16At } from '../../core/bytes.js';
import type { Writer } from '../../core/layout/index.js';
import type { BarePacketRules } from '../../protocol/framing/bare-packets.js';
import {
  beginPacket,
  claimedSize,
  damage,
  type Damage,
  finishPacket,
  isCommandPacket,
  sequenceCountOf,
  UNSEGMENTED,
} from '../../protocol/space-packet.js';
import { LAST_APP_ID, type UpsatStatus } from './ids.js';

export const DATA_OFFSET = 10;
/** A zero, and the checksum. */
const TRAILER_BYTES = 2;
export const EMPTY_PACKET_BYTES = DATA_OFFSET + TRAILER_BYTES;
export const NORMAL_PACKET_BYTES = 210;
export const EXTENDED_PACKET_BYTES = EMPTY_PACKET_BYTES + 2050;
const PUS_VERSION = 0x10;

export interface Header {
  readonly isCommand: boolean;
  /** The receiver of a command, or the sender of a report. */
  readonly appId: number;
  /** The source of a command, or the destination of a report. */
  readonly peerId: number;
  readonly sequenceCount: number;
  /** 1 asks for TM[1,1] or TM[1,2]. */
  readonly ack: number;
  readonly service: number;
  readonly subtype: number;
}

export interface UpsatPacket extends Header {
  readonly ok: true;
  /** A view into the packet. */
  readonly data: Uint8Array;
}

/** Damage, with the status by which a node reports it. */
interface Flaw extends Damage {
  readonly status: UpsatStatus;
}

export const appIdOf = (packet: Uint8Array): number => packet[1] ?? 0;
export const ackOf = (packet: Uint8Array): number => (packet[6] ?? 0) & 0x0f;
export const serviceOf = (packet: Uint8Array): number => packet[7] ?? 0;
export const subtypeOf = (packet: Uint8Array): number => packet[8] ?? 0;
export const peerIdOf = (packet: Uint8Array): number => packet[9] ?? 0;
export const dataOf = (packet: Uint8Array): Uint8Array =>
  packet.subarray(DATA_OFFSET, packet.length - TRAILER_BYTES);
export const senderOf = (packet: Uint8Array): number =>
  isCommandPacket(packet) ? peerIdOf(packet) : appIdOf(packet);
export const addresseeOf = (packet: Uint8Array): number =>
  isCommandPacket(packet) ? appIdOf(packet) : peerIdOf(packet);

/** Of all but the last byte. */
function checksumOf(packet: Uint8Array): number {
  let sum = 0;
  for (let index = 0; index < packet.length - 1; index++) sum ^= packet[index] ?? 0;
  return sum;
}

const flaw = (status: UpsatStatus, kind: Damage['kind'], reason: string): Flaw => ({
  ...damage(kind, reason),
  status,
});

/** UPSat's checks in UPSat's order, which decides the status of a packet with several flaws. */
export function findFlaw(packet: Uint8Array): Flaw | undefined {
  const { length } = packet;
  if (length < EMPTY_PACKET_BYTES || length > EXTENDED_PACKET_BYTES) {
    const sizes = `${EMPTY_PACKET_BYTES} to ${EXTENDED_PACKET_BYTES}`;
    return flaw('error', 'length', `a packet has ${sizes} bytes, not ${length}`);
  }
  const appId = appIdOf(packet);
  const peerId = peerIdOf(packet);
  if (appId > LAST_APP_ID || peerId > LAST_APP_ID || appId === peerId)
    return flaw('app-id', 'header', `no packet passes between ids ${appId} and ${peerId}`);
  if (claimedSize(packet) !== length) {
    const claim = `the header claims ${claimedSize(packet)} bytes, but there are ${length}`;
    return flaw('length', 'length', claim);
  }
  if (checksumOf(packet) !== packet[length - 1])
    return flaw('checksum', 'checksum', 'the checksum does not match');
  const hasFixedBits =
    ((packet[0] ?? 0) & 0xef) === 0x08 &&
    uint16At(packet, 2) >> 14 === UNSEGMENTED &&
    ((packet[6] ?? 0) & 0xfe) === PUS_VERSION;
  return hasFixedBits ? undefined : flaw('error', 'header', 'its version, flags or ack are wrong');
}

/** How to find packets in a stream that has no framing. */
export const BARE_RULES: BarePacketRules = {
  maxPacketBytes: EXTENDED_PACKET_BYTES,
  telemetryCrc: false,
  isSound: (packet) => findFlaw(packet) === undefined,
};

export function parsePacket(packet: Uint8Array): UpsatPacket | Flaw {
  return (
    findFlaw(packet) ?? {
      ok: true,
      isCommand: isCommandPacket(packet),
      appId: appIdOf(packet),
      peerId: peerIdOf(packet),
      sequenceCount: sequenceCountOf(packet),
      ack: ackOf(packet),
      service: serviceOf(packet),
      subtype: subtypeOf(packet),
      data: dataOf(packet),
    }
  );
}

/** Starts a packet. Write its data, then call `closePacket`. */
export function openPacket(writer: Writer, header: Header): void {
  beginPacket(writer, {
    isCommand: header.isCommand,
    hasSecondaryHeader: true,
    apid: header.appId,
    sequenceFlags: UNSEGMENTED,
    sequenceCount: header.sequenceCount,
  });
  writer.putByte(PUS_VERSION | header.ack);
  writer.putByte(header.service);
  writer.putByte(header.subtype);
  writer.putByte(header.peerId);
}

export function closePacket(writer: Writer): Uint8Array {
  writer.putByte(0);
  writer.putByte(0);
  const packet = finishPacket(writer, false);
  packet[packet.length - 1] = checksumOf(packet);
  return packet;
}

const SCHEDULING = { service: 11, subtype: 4, commandAt: 14 };

/** A view of the command that a TC[11,4] asks to have released. Nothing for any other packet. */
export function scheduledIn(packet: Uint8Array): Uint8Array | undefined {
  const inner = dataOf(packet).subarray(SCHEDULING.commandAt);
  const isScheduling =
    serviceOf(packet) === SCHEDULING.service && subtypeOf(packet) === SCHEDULING.subtype;
  return isScheduling && inner.length >= EMPTY_PACKET_BYTES ? inner : undefined;
}

/** A copy with another source or ack. A checksum that was wrong stays wrong. */
export function amended(
  packet: Uint8Array,
  { peerId = peerIdOf(packet), ack = ackOf(packet) }: Partial<Pick<Header, 'peerId' | 'ack'>>,
): Uint8Array {
  const copy = Uint8Array.from(packet);
  copy[6] = ((packet[6] ?? 0) & 0xf0) | ack;
  copy[9] = peerId;
  copy[copy.length - 1] = (packet.at(-1) ?? 0) ^ checksumOf(packet) ^ checksumOf(copy);
  return copy;
}
