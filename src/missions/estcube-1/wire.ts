import {
  crc16,
  type Layout,
  LayoutError,
  list,
  noted,
  uint16At,
  Writer,
} from '../../core/index.js';
import { damage, type Damage, type Framing, hdlc } from '../../protocol/index.js';

export const ENDPOINTS = {
  eps: 0,
  com: 1,
  cdhs: 2,
  adcs: 3,
  payload: 4,
  camera: 5,
  ground: 6,
  pc: 7,
  pc2: 8,
} as const;

export type NodeName = 'cdhs' | 'eps' | 'com' | 'camera';

/** The ground station, and the two computers that can be plugged in on the bench. */
export const isOperator = (endpoint: number): boolean => endpoint >= ENDPOINTS.ground;

/** ADCS and payload have no processor. CDHS answers for them. */
export const hostOf = (endpoint: number): number =>
  endpoint === ENDPOINTS.adcs || endpoint === ENDPOINTS.payload ? ENDPOINTS.cdhs : endpoint;

export const CALLSIGNS = { satellite: 'ES5E-11', station: 'ES5EC-1' };

/** Of a packet, and of each message in it. */
export const HEADER_BYTES = 4;
const MOST_PAYLOAD_BYTES = 239;
export const MOST_PACKET_BYTES = HEADER_BYTES + MOST_PAYLOAD_BYTES;
/** Of one reply's values, which leaves a packet room for a verdict and an id. */
export const MOST_REPLY_BYTES = 220;
export const BLOCKS = 16;

const [IMMEDIATE, PRIORITY] = [0x8000, 0x4000];
const DESTINATION_SHIFT = 10;
export const LAST_ID = 2 ** DESTINATION_SHIFT - 1;

/** Of a command or a reply, which look alike. */
export interface Header {
  readonly id: number;
  /** Who is to run a command that another carries. */
  readonly destination?: number;
  readonly source?: number;
  /** The ground counts its commands here, and finds the count in the verdict. */
  readonly block?: number;
  /** It passes the queue by. */
  readonly isImmediate?: boolean;
  /** It goes to the front of the queue. */
  readonly isPriority?: boolean;
}

interface Message extends Required<Header> {
  readonly args: Uint8Array;
}

export interface IcpPacket {
  readonly ok: true;
  readonly source: number;
  readonly destination: number;
  /** Each with its header. There is at least one. */
  readonly messages: readonly Uint8Array[];
}

/** All that is encoded here is cut from its blocks, which is far cheaper than an array for each. */
const pool = new Writer();

/** `writeArgs` must encode no other message or packet meanwhile. */
export function writeMessage(header: Header, writeArgs: (writer: Writer) => void): Uint8Array {
  const { id, destination = 0, source = 0, block = 0, isImmediate, isPriority } = header;
  const most = MOST_PAYLOAD_BYTES - HEADER_BYTES;
  const flags = (isImmediate === true ? IMMEDIATE : 0) | (isPriority === true ? PRIORITY : 0);
  const word = flags | (destination << DESTINATION_SHIFT) | id;
  pool.advance(HEADER_BYTES);
  try {
    writeArgs(pool);
  } catch (error) {
    pool.truncate(0);
    throw error;
  }
  const bytes = pool.finish();
  const length = bytes.length - HEADER_BYTES;
  if (length > most)
    throw new LayoutError('length', `its arguments take ${length} bytes, over ${most}`);
  bytes[0] = word >> 8;
  bytes[1] = word;
  bytes[2] = (source << 4) | block;
  bytes[3] = length;
  return bytes;
}

export const encodeMessage = (header: Header, args: Uint8Array): Uint8Array =>
  writeMessage(header, (writer) => writer.put(args));

export const idOf = (message: Uint8Array): number => uint16At(message, 0) & LAST_ID;

/** `bytes` are one whole message, as `parsePacket` or `carriedCommand` has cut it. */
export function readMessage(bytes: Uint8Array): Message {
  const word = uint16At(bytes, 0);
  const nibbles = bytes[2] ?? 0;
  return {
    id: word & LAST_ID,
    destination: (word >> DESTINATION_SHIFT) & 0xf,
    source: nibbles >> 4,
    block: nibbles & 0xf,
    isImmediate: (word & IMMEDIATE) !== 0,
    isPriority: (word & PRIORITY) !== 0,
    args: bytes.subarray(HEADER_BYTES),
  };
}

/** Of the message that starts at `offset`, by its own header. */
export const messageBytesAt = (bytes: Uint8Array, offset: number): number =>
  HEADER_BYTES + (bytes[offset + HEADER_BYTES - 1] ?? 0);

/** A whole message inside another. */
export const carriedCommand: Layout<Uint8Array> = {
  kind: 'packet',
  read: (reader) => reader.take(messageBytesAt(reader.bytes, reader.offset)),
  write(writer, message) {
    if (message.length !== messageBytesAt(message, 0))
      throw new LayoutError('value', 'is not one whole command');
    writer.put(message);
  },
};

/** The last field of a command that carries others. */
export const carried = noted(list('rest', carriedCommand), 'Commands, in braces');

export function encodePacket(
  source: number,
  destination: number,
  messages: readonly Uint8Array[],
): Uint8Array {
  pool.advance(HEADER_BYTES);
  for (const message of messages) pool.put(message);
  const bytes = pool.finish();
  const length = bytes.length - HEADER_BYTES;
  bytes[0] = source;
  bytes[1] = destination;
  bytes[2] = length >> 8;
  bytes[3] = length;
  return bytes;
}

/** A packet as it goes from node to node. */
export function withSerial(serial: number, packet: Uint8Array): Uint8Array {
  pool.putByte(serial);
  pool.put(packet);
  return pool.finish();
}

export const destinationOf = (packet: Uint8Array): number => packet[1] ?? NaN;

/** The same packet in the name of `source`. A port gives its own to whatever comes in by it. */
export const withSource = (packet: Uint8Array, source: number): Uint8Array =>
  packet.length === 0 || packet[0] === source ? packet : packet.with(0, source);

export function parsePacket(bytes: Uint8Array): IcpPacket | Damage {
  const source = bytes[0] ?? 0;
  const destination = bytes[1] ?? 0;
  const length = uint16At(bytes, 2);
  if (bytes.length < 2 * HEADER_BYTES) return damage('length', 'it is too short for a packet');
  if (source > ENDPOINTS.pc2 || destination > ENDPOINTS.pc2)
    return damage('header', `there is no endpoint ${Math.max(source, destination)}`);
  if (length !== bytes.length - HEADER_BYTES)
    return damage('length', `it claims ${length} bytes, and has ${bytes.length - HEADER_BYTES}`);
  if (length > MOST_PAYLOAD_BYTES)
    return damage('length', `it carries ${length} bytes, over ${MOST_PAYLOAD_BYTES}`);
  const messages = [];
  for (let at = HEADER_BYTES; at < bytes.length;) {
    const end = at + messageBytesAt(bytes, at);
    if (end > bytes.length) return damage('length', 'its last command is cut short');
    messages.push(bytes.subarray(at, end));
    at = end;
  }
  return { ok: true, source, destination, messages };
}

const CRC_BYTES = 2;

/** What is left of `frame` without its CRC. Nothing if that does not match. */
export const withoutCrc = (frame: Uint8Array): Uint8Array | undefined =>
  frame.length > CRC_BYTES && crc16(frame) === 0 ? frame.subarray(0, -CRC_BYTES) : undefined;

/** On every UART: HDLC's flags and escapes, around the content and its CRC-16. */
export const icpFraming: Framing = {
  name: hdlc.name,
  delimiter: hdlc.delimiter,
  encode(payload, writer) {
    const crc = crc16(payload);
    pool.put(payload);
    pool.putByte(crc >> 8);
    pool.putByte(crc);
    return hdlc.encode(pool.finish(), writer);
  },
  deframer: (maxPayloadBytes, sink) =>
    hdlc.deframer(maxPayloadBytes + CRC_BYTES, {
      damage: (reason, offset) => sink.damage(reason, offset),
      frame(frame, offset) {
        const payload = withoutCrc(frame);
        if (payload) sink.frame(payload, offset);
        else sink.damage('the CRC does not match', offset);
      },
    }),
};
