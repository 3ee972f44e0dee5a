import { InputError } from '../../core/errors.js';
import { bytes, decode, record, type Siblings, Writer } from '../../core/layout/index.js';
import type { CommandType, GroundProtocol, Meaning, Packet } from '../../ground/protocol.js';
import type { Dictionary } from '../../protocol/dictionary.js';
import { damage, type Damage } from '../../protocol/space-packet.js';
import { type EventRecord, eventService } from '../dialect/events.js';
import { HOUSEKEEPING_SERVICE } from '../dialect/housekeeping.js';
import { APP } from '../dialect/ids.js';
import {
  DATA_OFFSET,
  EXTENDED_PACKET_BYTES,
  parsePacket,
  peerIdOf,
  type UpsatPacket,
} from '../dialect/packet.js';
import { encodeMessage, labelOf, type Message, type Profile } from '../dialect/service.js';
import { type Echo, echoOf, verificationService } from '../dialect/verification.js';
import { type Wod, wodService } from '../dialect/wod.js';
import { parseWodFrame, WOD_FRAME_BYTES, wodFrame } from '../dialect/wod-frame.js';
import { type ExtendedWod, extendedWodService } from '../extended-wod.js';
import { eventOf, failureOf, meaningOfExtendedWod, meaningOfWod, samplesOf } from './meaning.js';

const UNREAD = record({ data: bytes('rest') });
export const COUNT_MODULUS = 256;

export const isGround = (id: number): boolean => id === APP.ground || id === APP.umbilical;

/** Service 1 gives back only six bits of the count. The source may be either of the ground's ids. */
const keyFor = (source: number, { appId, countLow }: Echo): number =>
  ((isGround(source) ? APP.ground : source) << 16) | (appId << 8) | countLow;

/** What a command and its replies have in common. */
const topicOf = (appId: number, service: number, structure: unknown): string =>
  `${appId} ${service} ${service === HOUSEKEEPING_SERVICE ? String(structure) : ''}`;

/** Encodes UPSat's commands, and decodes its packets and WOD frames. */
export class UpsatCodec implements GroundProtocol {
  readonly dictionaries: readonly Dictionary[];
  readonly commands: readonly CommandType[];
  /** The source that commands name. The station changes it for those that go by radio. */
  readonly peerId = APP.umbilical;
  private readonly nodes: ReadonlyMap<string, Dictionary>;
  private readonly routes = new Map<CommandType, { appId: number; message: Message }>();
  private readonly writer = new Writer();
  /** By addressee. */
  private readonly sequenceCounts = new Uint8Array(8);
  private readonly expectedCounts = new Map<number, number>();
  /** The key of the latest command on each topic, since a reply does not name its command. */
  private readonly askers = new Map<string, number>();

  constructor(readonly profiles: readonly Profile[]) {
    for (const { dictionary, messages } of profiles) {
      for (const message of messages.filter(({ direction }) => direction === 'command')) {
        const { name, about, layout: args, dangerous = false } = message;
        this.routes.set(
          { name, node: dictionary.name, label: labelOf(message), about, args, dangerous },
          { appId: dictionary.apid, message },
        );
      }
    }
    this.dictionaries = profiles.map(({ dictionary }) => dictionary);
    this.nodes = new Map(this.dictionaries.map((each) => [each.name, each]));
    this.commands = [...this.routes.keys()];
  }

  encode(command: CommandType, values: Siblings, storedAs?: number): Uint8Array {
    const route = this.routes.get(command);
    if (!route) throw new RangeError(`${command.name} is a command of another protocol`);
    const { appId, message } = route;
    const sequenceCount = storedAs ?? this.sequenceCounts[appId] ?? 0;
    const peerId = storedAs === undefined ? this.peerId : APP.onBoard;
    const header = { appId, peerId, sequenceCount, ack: 1 };
    const packet = encodeMessage(this.writer, header, message, values);
    if (packet.length > EXTENDED_PACKET_BYTES) {
      throw new InputError(
        `the packet would be ${packet.length} bytes, over the ${EXTENDED_PACKET_BYTES} allowed`,
      );
    }
    if (storedAs === undefined) {
      this.sequenceCounts[appId] = sequenceCount + 1;
      this.askers.set(topicOf(appId, message.service, values.structure), this.keyOf(packet));
    }
    return packet;
  }

  keyOf(packet: Uint8Array): number {
    return keyFor(peerIdOf(packet), echoOf(packet));
  }

  decode(frame: Uint8Array): Packet | Damage {
    const parsed = parsePacket(frame);
    if (!parsed.ok) return this.decodeWod(frame) ?? parsed;
    const { isCommand, appId, peerId, sequenceCount, service, subtype, data } = parsed;
    const profile = this.profiles.find(({ dictionary }) => dictionary.apid === appId);
    const found = profile?.find(parsed);
    const message = typeof found === 'object' ? found : undefined;
    const { layout = UNREAD, selector = [] } = message ?? {};
    const direction = isCommand ? 'command' : 'report';
    const name = message?.name ?? labelOf({ direction, service, subtype });
    const decoded = decode<Siblings>(layout, data.subarray(selector.length));
    if (!decoded.ok) return damage('length', `${name}: ${decoded.error.message}`);
    const values = decoded.value;
    const meaning =
      profile && message && !isCommand ? this.meaningOf(profile, message, parsed, values) : {};
    const answers =
      !isCommand && isGround(peerId)
        ? this.askers.get(topicOf(appId, service, selector[0]))
        : undefined;
    return {
      ok: true,
      bytes: frame,
      isCommand,
      node: profile?.dictionary.name ?? '',
      name,
      apid: appId,
      sequenceCount,
      service,
      subtype,
      // The time in an event or in WOD is not that of sending, and would pass for a slow clock.
      time: undefined,
      isReply: answers !== undefined,
      layout,
      values,
      dataOffset: DATA_OFFSET + selector.length,
      meaning: { ...meaning, answers },
    };
  }

  /** Each node counts for each addressee. Of packets for others, the ground sees only some. */
  missedBefore({ bytes: packet, apid, sequenceCount, service }: Packet): number {
    if (service === undefined || !isGround(peerIdOf(packet))) return 0;
    const pair = (apid << 8) | peerIdOf(packet);
    const expected = this.expectedCounts.get(pair) ?? sequenceCount;
    const gap = (sequenceCount - expected + COUNT_MODULUS) % COUNT_MODULUS;
    this.expectedCounts.set(pair, sequenceCount + 1);
    // A node that has restarted counts from 0 again, which is no gap.
    return sequenceCount !== 0 && gap < COUNT_MODULUS / 2 ? gap : 0;
  }

  private meaningOf(
    { dictionary }: Profile,
    message: Message,
    { peerId }: UpsatPacket,
    values: Siblings,
  ): Meaning {
    if (message.service === verificationService.accepted.service) {
      const { status } = values;
      const failure = typeof status === 'number' ? failureOf(status) : undefined;
      const commandKey = keyFor(peerId, values as Echo);
      return { verification: { commandKey, stage: 'completed', failure, isOnly: true } };
    }
    if (message.service === eventService.event.service)
      return { event: eventOf(dictionary, values as EventRecord) };
    if (message === wodService.wod) return meaningOfWod(this.nodes, values as Wod);
    if (message === extendedWodService.extendedWod)
      return meaningOfExtendedWod(this.nodes, values as ExtendedWod);
    return dictionary.housekeeping.has(message.name)
      ? { samples: samplesOf(dictionary, values) }
      : {};
  }

  /** A short one has few mode bits to vouch for it, so it must not begin as a packet does. */
  private decodeWod(frame: Uint8Array): Packet | undefined {
    const isLikePacket = ((frame[0] ?? 0) & 0xef) === 0x08;
    const values =
      isLikePacket && frame.length < WOD_FRAME_BYTES ? undefined : parseWodFrame(frame);
    return (
      values && {
        ok: true,
        bytes: frame,
        isCommand: false,
        node: 'comms',
        name: 'wodFrame',
        apid: APP.comms,
        sequenceCount: 0,
        service: undefined,
        subtype: undefined,
        time: undefined,
        isReply: false,
        layout: wodFrame,
        values,
        dataOffset: 0,
        meaning: meaningOfWod(this.nodes, values),
      }
    );
  }
}
