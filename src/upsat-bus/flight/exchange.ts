import { type Microseconds, minutes, ms, seconds } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import type { FlightNode } from '../../flight/kernel/node.js';
import { PRIORITY, type Task } from '../../flight/kernel/scheduler.js';
import type { PacketLink } from '../../flight/net/link.js';
import { PacketBuffers, type PacketQueue, type PoolSize } from '../../flight/net/packet-buffers.js';
import { LAST_APP_ID, type UpsatStatus } from '../dialect/ids.js';
import {
  addresseeOf,
  EXTENDED_PACKET_BYTES,
  findFlaw,
  NORMAL_PACKET_BYTES,
  senderOf,
} from '../dialect/packet.js';

/** A node hears and sends nothing for this long after its boot. */
export const IDLE_TIME: Microseconds = seconds(5);
/** Every task must have run within this, or the watchdog goes unfed. */
export const DEADLINE: Microseconds = seconds(30);
const LONGEST_WAIT = minutes(2);
const RETRY_AFTER = ms(50);
/** Half a pool, so that one blocked line leaves room for the others. */
const QUEUE_DEPTH = 8;

const normal = (places: number): PoolSize => ({ places, packetBytes: NORMAL_PACKET_BYTES });
/** The statistics report is 3 bytes over the normal size, so every node needs one larger place. */
const forStatistics = { places: 1, packetBytes: NORMAL_PACKET_BYTES + 3 };

export const POOLS = {
  large: [normal(16), { places: 4, packetBytes: EXTENDED_PACKET_BYTES }],
  adcs: [normal(16), forStatistics],
  eps: [normal(10), forStatistics],
} as const;

/** The part of a link that sends. */
export type Way = Pick<PacketLink, 'send'>;

export interface Wiring {
  readonly pools: readonly PoolSize[];
  /** All that packets come in by. */
  readonly links: readonly PacketLink[];
  wayTo(addressee: number, packet: Uint8Array): Way | undefined;
}

interface Passing {
  readonly packet: Uint8Array;
  /** Nothing if it began on this node. */
  readonly from: PacketLink | undefined;
}

/** Packets by sender and addressee, as the statistics report has them. */
class Tally {
  private readonly counts = new Uint16Array(LAST_APP_ID * LAST_APP_ID);

  add(packet: Uint8Array): void {
    const [sender, addressee] = [senderOf(packet), addresseeOf(packet)];
    const index = (sender - 1) * LAST_APP_ID + addressee - 1;
    if (sender > 0 && addressee > 0) this.counts[index] = (this.counts[index] ?? 0) + 1;
  }

  rows(): number[][] {
    return Array.from({ length: LAST_APP_ID }, (_, row) => [
      ...this.counts.subarray(row * LAST_APP_ID, (row + 1) * LAST_APP_ID),
    ]);
  }
}

/** Takes packets in, keeps those for this node, and sends the rest on unchanged. Its task is `link`. */
export class Exchange {
  /** Sound packets for this node. */
  readonly received = new Topic<Uint8Array>();
  /** Every sound packet, whoever it is for, before it goes on. */
  readonly passing = new Topic<Passing>();
  /** Packets that came in, and were flawed or could go no further. */
  readonly rejected = new Topic<{ readonly packet: Uint8Array; readonly status: UpsatStatus }>();
  readonly buffers: PacketBuffers;
  readonly counts = { in: new Tally(), out: new Tally(), flawed: 0 };
  ranAt: Microseconds = 0;
  private readonly inboxes: { readonly queue: PacketQueue; readonly from?: PacketLink }[];
  private readonly ownInbox: PacketQueue;
  private readonly outboxes = new Map<Way, PacketQueue>();
  private readonly task: Task;
  private isRunning = false;

  constructor(
    private readonly node: FlightNode,
    private readonly wiring: Wiring,
  ) {
    const settings = { name: 'link', priority: PRIORITY.commands, deadline: DEADLINE };
    this.buffers = new PacketBuffers(wiring.pools, () => node.now());
    this.task = node.onDemand(settings, () => this.run());
    this.ownInbox = this.buffers.addQueue(QUEUE_DEPTH);
    this.inboxes = [...wiring.links.map((link) => this.listenTo(link)), { queue: this.ownInbox }];
  }

  /** For a sound packet that begins here, or was joined from parts. False if it had to be dropped. */
  route(packet: Uint8Array): boolean {
    const isForUs = addresseeOf(packet) === this.node.dictionary.apid;
    if (isForUs) return this.queue(this.ownInbox, packet, true);
    this.passing.publish({ packet, from: undefined });
    return this.sendOn(packet, undefined) === undefined;
  }

  /** Drops what has waited too long, and says how many packets that was. */
  reclaim(): number {
    return this.buffers.reclaim(LONGEST_WAIT);
  }

  private listenTo(link: PacketLink): { queue: PacketQueue; from: PacketLink } {
    const { node } = this;
    const queue = this.buffers.addQueue(2 * QUEUE_DEPTH);
    link.received.subscribe((packet) => {
      if (node.now() >= IDLE_TIME) this.queue(queue, packet, true);
    });
    link.damaged.subscribe(() => node.parameters.framesDamaged.increment());
    return { queue, from: link };
  }

  private queue(queue: PacketQueue, packet: Uint8Array, mustWake: boolean): boolean {
    const isTaken = queue.push(packet);
    if (!isTaken) this.node.parameters.packetsDropped.increment();
    else if (mustWake) this.task.runAt(IDLE_TIME);
    return isTaken;
  }

  private run(): void {
    this.ranAt = this.node.now();
    this.isRunning = true;
    try {
      for (const { queue, from } of this.inboxes) {
        // A command may queue another, so a run takes no more than can have been waiting.
        for (let taken = 0; taken < 2 * QUEUE_DEPTH; taken++) {
          const packet = queue.shift();
          if (!packet) break;
          this.take(packet, from);
        }
      }
    } finally {
      this.isRunning = false;
      let isAnyLeft = this.inboxes.some(({ queue }) => queue.peek() !== undefined);
      for (const [way, queue] of this.outboxes) isAnyLeft = !this.flush(way, queue) || isAnyLeft;
      if (isAnyLeft) this.task.runAt(this.node.now() + RETRY_AFTER);
    }
  }

  private take(packet: Uint8Array, from: PacketLink | undefined): void {
    const flaw = findFlaw(packet);
    if (flaw) {
      this.counts.flawed++;
      this.rejected.publish({ packet, status: flaw.status });
      return;
    }
    if (from) this.counts.in.add(packet);
    this.passing.publish({ packet, from });
    if (addresseeOf(packet) === this.node.dictionary.apid) this.received.publish(packet);
    else {
      const status = this.sendOn(packet, from);
      if (status !== undefined) this.rejected.publish({ packet, status });
    }
  }

  /** Nothing goes back the way it came, so no packet can go round for ever. */
  private sendOn(packet: Uint8Array, from: PacketLink | undefined): UpsatStatus | undefined {
    const way = this.wiring.wayTo(addresseeOf(packet), packet);
    if (!way || way === from) return 'app-id';
    let queue = this.outboxes.get(way);
    if (!queue) this.outboxes.set(way, (queue = this.buffers.addQueue(QUEUE_DEPTH)));
    if (!this.queue(queue, packet, !this.isRunning)) return 'queue-full';
    if (this.isRunning) this.flush(way, queue);
    return undefined;
  }

  /** True if nothing is left. */
  private flush(way: Way, queue: PacketQueue): boolean {
    for (let packet = queue.peek(); packet; packet = queue.peek()) {
      if (!way.send(packet)) return false;
      queue.shift();
      this.counts.out.add(packet);
    }
    return true;
  }
}
