import { type Codec, type Siblings, Writer } from '../../core/layout/index.js';
import { Topic } from '../../core/topic.js';
import { beginTelemetry } from '../../protocol/pus/packets.js';
import type { Message } from '../../protocol/pus/service.js';
import { SOURCE_IDS, type Tailoring } from '../../protocol/pus/tailoring.js';
import { CRC_BYTES, finishPacket, nextSequenceCount } from '../../protocol/space-packet.js';
import type { FlightNode } from '../kernel/node.js';
import { LinkPacer } from '../net/link-pacer.js';
import type { PacketLink } from '../net/link.js';
import type { Delivery } from '../net/paced-sender.js';

/** Both headers, up to the time. */
export const TELEMETRY_HEADER_BYTES = 13;
/** Source ids come from outside, so their counters need a bound. Those beyond it stay at 0. */
const MOST_MESSAGE_COUNTERS = 1024;

/** Turns reports into numbered, time-stamped packets, and sends them. */
export class Downlink {
  /** The most that fits between a report's headers and its CRC. */
  readonly maxDataBytes: number;
  /** For those who have much to send. */
  readonly pacer: LinkPacer;
  /** Every packet that the node makes, whether or not it is forwarded. */
  readonly generated = new Topic<Uint8Array>();
  /** Decides which packets go down at once. */
  isForwarded: (packet: Uint8Array) => boolean = () => true;
  /** Takes a packet that is too long for the link. Without it, such a packet is dropped. */
  sendLarge: ((packet: Uint8Array) => Delivery | undefined) | undefined;
  /** Whether a destination is another node, whose reports never go down. */
  isOnBoard: (destinationId: number) => boolean = () => false;
  private readonly writer = new Writer();
  private readonly messageCounts = new Map<number, number>();
  /** Reports to other nodes are counted apart, or the ground would take each for a lost packet. */
  private readonly sequenceCounts = { down: 0, onBoard: 0 };

  constructor(
    private readonly node: FlightNode,
    private readonly tailoring: Tailoring,
    readonly link: PacketLink,
  ) {
    const { maxPacketBytes, time, telemetryCrc } = tailoring;
    this.pacer = new LinkPacer(link);
    this.maxDataBytes =
      maxPacketBytes - TELEMETRY_HEADER_BYTES - time.sizeBytes - (telemetryCrc ? CRC_BYTES : 0);
  }

  /**
   * A report that ends in a list goes out in as many packets as the list needs. One that goes in
   * parts may take a while, and gives its delivery.
   */
  send<Values>(
    message: Message<'report', Values>,
    values: Values,
    destinationId: number = SOURCE_IDS.unasked,
  ): Delivery | undefined {
    if (this.sendAs(message, message.layout, values, destinationId)) return undefined;
    const name = Object.keys(message.layout.fields).at(-1) ?? '';
    const items = (values as Siblings)[name];
    if (!Array.isArray(items) || items.length < 2) {
      const { sendLarge } = this;
      let delivery: Delivery | undefined;
      if (!sendLarge) this.node.parameters.packetsDropped.increment();
      else {
        this.sendAs(message, message.layout, values, destinationId, (packet) => {
          delivery = sendLarge(packet);
        });
      }
      return delivery;
    }
    const half = Math.ceil(items.length / 2);
    const first = this.send(message, { ...values, [name]: items.slice(0, half) }, destinationId);
    return this.send(message, { ...values, [name]: items.slice(half) }, destinationId) ?? first;
  }

  /** For data that is quicker written than built. False, and nothing is sent, if it is too long. */
  sendAs<Values>(
    message: Pick<Message, 'service' | 'subtype'>,
    layout: Pick<Codec<Values>, 'write'>,
    values: Values,
    destinationId: number,
    takeLarge?: (packet: Uint8Array) => void,
  ): boolean {
    const { node, writer, tailoring, sequenceCounts } = this;
    const way = this.isOnBoard(destinationId) ? 'onBoard' : 'down';
    const sequenceCount = sequenceCounts[way];
    const { service, subtype } = message;
    const counter = (destinationId * 256 + service) * 256 + subtype;
    const messageCount = this.messageCounts.get(counter) ?? 0;
    const { apid } = node.dictionary;
    const time = node.board.realTimeClock.now();
    const header = {
      apid,
      sequenceCount,
      service,
      subtype,
      timeStatus: 0,
      messageCount,
      destinationId,
      time,
    };
    beginTelemetry(writer, header, tailoring.time);
    const headerBytes = writer.length;
    layout.write(writer, values);
    if (writer.length - headerBytes > this.maxDataBytes && !takeLarge) return false;

    // A packet that is dropped has used up its numbers, so the ground sees the gap.
    sequenceCounts[way] = nextSequenceCount(sequenceCount);
    if (messageCount > 0 || this.messageCounts.size < MOST_MESSAGE_COUNTERS) {
      this.messageCounts.set(counter, (messageCount + 1) & 0xffff);
    }
    const packet = finishPacket(writer, tailoring.telemetryCrc);
    node.board.dataProbe?.made(packet);
    if (takeLarge) takeLarge(packet);
    else this.emit(packet);
    return true;
  }

  /** For a packet that is already whole. */
  emit(packet: Uint8Array): void {
    if (this.isForwarded(packet) && !this.link.send(packet))
      this.node.parameters.packetsDropped.increment();
    this.generated.publish(packet);
  }
}
