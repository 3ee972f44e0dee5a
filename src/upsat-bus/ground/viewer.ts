import { equalBytes, fromHex } from '../../core/bytes.js';
import {
  bytes,
  decode,
  type JsonObject,
  type Layout,
  present,
  record,
  text,
  u8,
} from '../../core/layout/index.js';
import type { Count, Envelope, PacketViewer, Shown } from '../../ground/capture/entry.js';
import { showPacket } from '../../ground/capture/viewer.js';
import type { GroundProtocol, Packet } from '../../ground/protocol.js';
import { formatAddress, parseAx25 } from '../../protocol/radio/ax25.js';
import { damage, type Damage } from '../../protocol/space-packet.js';
import { APP } from '../dialect/ids.js';
import { readMorseBeacon } from '../dialect/morse-beacon.js';
import { qb50Time } from '../dialect/numbers.js';
import { BARE_RULES, findFlaw, peerIdOf } from '../dialect/packet.js';
import { GROUND, GROUND_WOD, SATELLITE, switchCommand } from '../dialect/radio.js';
import { WOD_FIELDS, WOD_SCALES } from '../dialect/wod.js';
import { COUNT_MODULUS, isGround } from './codec.js';

/** In UPSat's own frames the source is `GND`, a zero and two stray bytes. */
const SOURCE = { zeroAt: 10, end: 13 };
const SHIFTED_SPACE = 0x40;

/** What follows the callsigns in ON01SE's beacons. With no checksum, it alone vouches for one. */
const BEACON_HEADER = { at: 14, bytes: fromHex('030002a2c000') };

/** The beacon of ON01SE, another QB50 satellite: one set of WOD, with a whole mode byte. */
const qb50Beacon = record({
  destination: text(7),
  source: text(7),
  header: bytes(6),
  time: qb50Time,
  mode: u8,
  batteryVolts: WOD_FIELDS.batteryVolts,
  batteryAmps: WOD_FIELDS.batteryAmps,
  bus3v3Amps: WOD_FIELDS.bus3v3Amps,
  bus5vAmps: WOD_FIELDS.bus5vAmps,
  commsCelsius: WOD_SCALES.celsius,
  epsCelsius: WOD_SCALES.celsius,
  batteryCelsius: WOD_SCALES.celsius,
  rest: bytes('rest'),
});

function showAs<Value>(name: string, layout: Layout<Value>, frame: Uint8Array): Shown | undefined {
  const decoded = decode(layout, frame);
  return decoded.ok ? { name, values: present(layout, decoded.value) as JsonObject } : undefined;
}

/** What is on the air besides packets and WOD. */
function showOther(frame: Uint8Array): Shown | Damage | undefined {
  const start = String.fromCharCode(...frame.subarray(0, 14));
  const morse = readMorseBeacon(start);
  if (morse) return { name: 'morseBeacon', node: 'comms', values: { text: start, ...morse } };
  if (!/^(ON0\d[A-Z]{2}\0){2}$/.test(start))
    return showAs('switchTransmitter', switchCommand, frame);
  const { at, bytes: header } = BEACON_HEADER;
  if (!equalBytes(frame.subarray(at, at + header.length), header))
    return damage('header', 'it has QB50 callsigns, but its header is not a beacon’s');
  return showAs('qb50Beacon', qb50Beacon, frame) ?? damage('length', 'a QB50 beacon is cut short');
}

/** WOD has no checksum, so UPSat's frames to any other address must not be taken for it. */
function mayHoldWod({ source, destination }: Envelope): boolean {
  const isUpsat = [SATELLITE, GROUND].some(({ callsign }) => source.split('-')[0] === callsign);
  return !isUpsat || destination === formatAddress(GROUND_WOD);
}

function showWithEvent(packet: Packet): Shown {
  const shown = showPacket(packet);
  const { event } = packet.meaning;
  if (!event) return shown;
  const data = present(event.type.layout, event.data);
  return { ...shown, values: { ...shown.values, event: event.type.name, data } };
}

/** Shows captures of UPSat, from a UART or off the air. */
export class UpsatViewer implements PacketViewer {
  readonly rules = BARE_RULES;
  readonly callsign = SATELLITE.callsign;

  constructor(private readonly protocol: GroundProtocol) {}

  unwrap(frame: Uint8Array): ReturnType<NonNullable<PacketViewer['unwrap']>> {
    if (frame[SOURCE.zeroAt] !== 0) return undefined;
    const mended = parseAx25(Uint8Array.from(frame).fill(SHIFTED_SPACE, SOURCE.zeroAt, SOURCE.end));
    if (!mended.ok || mended.source.callsign !== GROUND.callsign) return undefined;
    const [source, destination] = [formatAddress(mended.source), formatAddress(mended.destination)];
    return { ax25: { source, destination, type: mended.control.type }, info: mended.info };
  }

  show(frame: Uint8Array, ax25?: Envelope): Shown | Damage {
    const other = showOther(frame);
    if (other) return other;
    const flaw = ax25 && !mayHoldWod(ax25) ? findFlaw(frame) : undefined;
    const packet = flaw ?? this.protocol.decode(frame);
    return packet.ok ? showWithEvent(packet) : packet;
  }

  /** Each node counts for each addressee. Of packets for others, the ground sees only some. */
  countsIn(packet: Uint8Array, { node, direction, sequenceCount: count }: Shown): Count[] {
    const peerId = peerIdOf(packet);
    if (node === undefined || count === undefined || direction !== 'report' || !isGround(peerId))
      return [];
    const counter = peerId === APP.ground ? node : `${node} on the umbilical`;
    return [{ counter, count, modulus: COUNT_MODULUS }];
  }
}
