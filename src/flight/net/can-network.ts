import { Writer } from '../../core/layout/index.js';
import { BoundedQueue } from '../../core/queue.js';
import type { Sequence } from '../../core/sequence.js';
import { type Microseconds, ms } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import type { CanBus } from '../../hal/can.js';
import type { FlightNode } from '../kernel/node.js';
import { PRIORITY, type Task } from '../kernel/scheduler.js';
import { Reassembler, segment } from './can-segments.js';
import type { PacketLink } from './link.js';

/** An id is the destination, then the source, in four bits each. Broadcasts win arbitration. */
const EVERYONE = 0;
const MOST_WAITING = 128;
const BUFFER_BYTES = 8192;
/** A node that has not followed within a beat cannot hear this bus. */
const FOLLOW_AFTER = ms(1500);
const ADDRESSES = 16;

interface CanOptions {
  /** The main one, and a spare if there is one. */
  readonly buses: readonly CanBus[];
  /** 1 to 15. */
  readonly address: number;
  readonly maxPacketBytes: number;
}

interface Broadcast {
  readonly source: number;
  readonly bytes: Uint8Array;
}

/**
 * Packets and broadcasts over a CAN bus, or two of which one is in use. A node whose frames go
 * unacknowledged moves to the other bus, and all that hear it there follow. After its first move, a
 * node follows a higher address only if that stays there. As equals they could swap buses for ever.
 */
export class CanNetwork {
  readonly broadcasts = new Topic<Broadcast>();
  /** 0 or 1. */
  activeBus: 0 | 1 = 0;
  private readonly links = new Map<number, PacketLink>();
  private readonly waiting = new BoundedQueue<{ id: number; message: Uint8Array }>(MOST_WAITING);
  private readonly writer = new Writer();
  private readonly sender: Task;
  private waitingBytes = 0;
  private hasMoved = false;
  /** By address: since when it has been heard only on the bus that is not in use. */
  private readonly awaySince: Microseconds[] = Array<Microseconds>(ADDRESSES).fill(Infinity);

  constructor(
    private readonly node: FlightNode,
    private readonly options: CanOptions,
  ) {
    this.sender = node.onDemand({ name: 'can', priority: PRIORITY.commands }, () =>
      this.sendNext(),
    );
    options.buses.forEach((port, index) => this.listen(port, index === 0 ? 0 : 1));
  }

  /** False if there is no room for it now. */
  broadcast(bytes: Uint8Array): boolean {
    return this.enqueue(EVERYONE, bytes);
  }

  linkTo(address: number): PacketLink {
    const link = this.links.get(address) ?? {
      send: (packet: Uint8Array) => this.enqueue(address, packet),
      freeBytes: () => (this.waiting.size === MOST_WAITING ? 0 : BUFFER_BYTES - this.waitingBytes),
      received: new Topic<Uint8Array>(),
      damaged: new Topic<string>(),
    };
    this.links.set(address, link);
    return link;
  }

  private enqueue(destination: number, message: Uint8Array): boolean {
    const id = (destination << 4) | this.options.address;
    if (this.waitingBytes + message.length > BUFFER_BYTES || !this.waiting.push({ id, message }))
      return false;
    this.waitingBytes += message.length;
    this.sender.runAt();
    return true;
  }

  private *sendNext(): Sequence {
    const next = this.waiting.shift();
    if (!next) return;
    this.waitingBytes -= next.message.length;
    if (this.waiting.size > 0) this.sender.runAt();
    const { buses } = this.options;
    const frames = segment(next.message, this.writer);
    const [first, second] = this.activeBus === 0 ? ([0, 1] as const) : ([1, 0] as const);
    const [inUse, other] = [buses[first], buses[second]];
    if (inUse && (yield* inUse.transmit(next.id, frames))) return;
    // With nobody on either bus, neither is to blame, and the node stays where it is.
    if (other && (yield* other.transmit(next.id, frames))) this.moveTo(second);
    else if (next.id >> 4 !== EVERYONE) this.node.parameters.packetsDropped.increment();
  }

  private moveTo(bus: 0 | 1): void {
    this.activeBus = bus;
    this.hasMoved = true;
    this.awaySince.fill(Infinity);
  }

  private follow(source: number, bus: 0 | 1): void {
    const now = this.node.now();
    const since = (this.awaySince[source] = Math.min(this.awaySince[source] ?? now, now));
    const leads = source < this.options.address;
    if (!this.hasMoved || leads || now - since >= FOLLOW_AFTER) this.moveTo(bus);
  }

  private listen(port: CanBus, bus: 0 | 1): void {
    const { address, maxPacketBytes } = this.options;
    const reassemblers = new Map<number, Reassembler>();
    const accepts = (id: number): boolean => id >> 4 === address || id >> 4 === EVERYONE;
    port.onReceive(accepts, (id, frame) => {
      const source = id & 0x0f;
      if (bus === this.activeBus) this.awaySince[source] = Infinity;
      else this.follow(source, bus);
      let reassembler = reassemblers.get(id);
      if (!reassembler) {
        reassembler = new Reassembler(maxPacketBytes, (reason) =>
          this.links.get(source)?.damaged.publish(reason),
        );
        reassemblers.set(id, reassembler);
      }
      const bytes = reassembler.add(frame);
      if (bytes && id >> 4 === EVERYONE) this.broadcasts.publish({ source, bytes });
      else if (bytes) this.links.get(source)?.received.publish(bytes);
    });
  }
}
