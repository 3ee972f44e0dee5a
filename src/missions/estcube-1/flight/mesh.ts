import {
  equalBytes,
  type Microseconds,
  ms,
  RecentMap,
  seconds,
  Topic,
} from '../../../core/index.js';
import { type FlightNode, serialLink, type Uart } from '../../../flight/index.js';
import type { ErrorName } from '../errors.js';
import {
  destinationOf,
  ENDPOINTS,
  hostOf,
  icpFraming,
  type IcpPacket,
  MOST_PACKET_BYTES,
  type NodeName,
  parsePacket,
  withSource,
} from '../wire.js';
import { Hop, type Parcel } from './hop.js';

/** After a packet is given up on a link, others that have a way round take it for this long. */
const DETOUR_TIME = seconds(10);
/** Longer than any packet's tries on both of its ways. */
const DOUBLE_TIME = seconds(2);
const SERIALS = 256;
const MOST_REMEMBERED = 64;

/** The node that an endpoint is, or is plugged into. */
const HOMES: Readonly<Record<number, NodeName>> = {
  [ENDPOINTS.eps]: 'eps',
  [ENDPOINTS.com]: 'com',
  [ENDPOINTS.cdhs]: 'cdhs',
  [ENDPOINTS.camera]: 'camera',
  [ENDPOINTS.ground]: 'com',
  [ENDPOINTS.pc]: 'cdhs',
  [ENDPOINTS.pc2]: 'eps',
};

/**
 * From each node to each, the neighbours to try, in order. Nothing between CDHS and EPS goes by COM,
 * so that trouble between those two cannot cost the contact with the ground.
 */
const ROUTES: Readonly<Record<NodeName, Partial<Record<NodeName, readonly NodeName[]>>>> = {
  cdhs: { eps: ['eps'], com: ['com', 'eps'], camera: ['camera'] },
  eps: { cdhs: ['cdhs'], com: ['com', 'cdhs'], camera: ['cdhs'] },
  com: { cdhs: ['cdhs', 'eps'], eps: ['eps', 'cdhs'], camera: ['cdhs', 'eps'] },
  camera: { cdhs: ['cdhs'], eps: ['cdhs'], com: ['cdhs'] },
};

interface Routed extends Parcel {
  /** The neighbours that it has not come from, nor been tried on. */
  readonly ways: readonly NodeName[];
}

/** Says whether it had room. `from` and `serial` are for handing the packet on to `route`. */
type Outlet = (packet: Uint8Array, from?: NodeName, serial?: number) => boolean;

export type Neighbours = Partial<Readonly<Record<NodeName, Uart>>>;

/** One node's part of ICP: it takes what is its own, and passes the rest on. */
export class Mesh {
  /** Packets for this node. */
  readonly arrived = new Topic<IcpPacket>();
  /** Every sound packet that comes in, whoever it is for. */
  readonly passed = new Topic<IcpPacket>();
  readonly hops = new Map<NodeName, Hop<Routed>>();
  /** By endpoint, what takes its packets in place of the routes. */
  readonly outlets = new Map<number, Outlet>();
  private readonly failedAt = new Map<NodeName, Microseconds>();
  private readonly seen = new RecentMap<number, Parcel & { at: Microseconds }>(MOST_REMEMBERED);
  private serial: number;

  constructor(
    private readonly node: FlightNode,
    private readonly name: NodeName,
    neighbours: Neighbours,
    private readonly report: (error: ErrorName) => void,
  ) {
    // So that the first packets of this boot are not taken for doubles of the last boot's.
    this.serial = Math.floor(node.board.realTimeClock.now() / ms(1)) % SERIALS;
    for (const [neighbour, uart] of Object.entries(neighbours))
      this.addHop(neighbour as NodeName, uart);
  }

  /** A computer on the bench. Nothing is acknowledged, since it may not be there. */
  plugIn(endpoint: number, uart: Uart): void {
    const link = serialLink(uart, icpFraming, MOST_PACKET_BYTES);
    link.received.subscribe((packet) => this.admit(withSource(packet, endpoint)));
    link.damaged.subscribe(() => this.noteDamage());
    this.outlets.set(endpoint, (packet) => link.send(packet));
  }

  /** Whether the last packet that was tried on this link got through. */
  isSound(neighbour: NodeName): boolean {
    return !this.failedAt.has(neighbour);
  }

  /** Takes a packet from outside the mesh, or one for this node itself. */
  admit(packet: Uint8Array, from?: NodeName, serial?: number): void {
    const parsed = parsePacket(packet);
    if (!parsed.ok) {
      this.noteDamage();
      return;
    }
    this.passed.publish(parsed);
    if (hostOf(parsed.destination) === ENDPOINTS[this.name]) this.arrived.publish(parsed);
    else this.send(packet, from, serial);
  }

  /** A packet for which there is no room, or no way, is dropped and reported. */
  send(packet: Uint8Array, from?: NodeName, serial?: number): void {
    const outlet = this.outlets.get(destinationOf(packet));
    if (!outlet) this.route(packet, from, serial);
    else if (!outlet(packet, from, serial)) this.noteDrop();
  }

  /** As `send`, past any outlet. */
  route(packet: Uint8Array, from?: NodeName, serial = this.nextSerial()): void {
    const home = HOMES[hostOf(destinationOf(packet))];
    const all = (home && ROUTES[this.name][home]) ?? [];
    const isDetoured = (way: NodeName): boolean =>
      this.node.now() < (this.failedAt.get(way) ?? -Infinity) + DETOUR_TIME;
    const ways = all.filter((way) => way !== from);
    if (ways[0] && isDetoured(ways[0])) ways.reverse();
    this.tryNextWay({ serial, packet, ways });
  }

  private nextSerial(): number {
    return (this.serial = (this.serial + 1) % SERIALS);
  }

  private tryNextWay(parcel: Routed): void {
    const way = parcel.ways[0];
    const onward = { serial: parcel.serial, packet: parcel.packet, ways: parcel.ways.slice(1) };
    if (way === undefined) this.noteDrop();
    else if (this.hops.get(way)?.send(onward) !== true) this.tryNextWay(onward);
  }

  private addHop(neighbour: NodeName, uart: Uart): void {
    const hop = new Hop<Routed>(this.node, neighbour, uart);
    this.hops.set(neighbour, hop);
    hop.damaged.subscribe(() => this.noteDamage());
    hop.received.subscribe((parcel) => {
      if (!this.isDouble(parcel)) this.admit(parcel.packet, neighbour, parcel.serial);
    });
    hop.tried.subscribe((isAcknowledged) => {
      if (isAcknowledged) this.failedAt.delete(neighbour);
    });
    hop.gaveUp.subscribe((parcel) => {
      this.failedAt.set(neighbour, this.node.now());
      this.report(`${neighbour}Unacknowledged`);
      this.tryNextWay(parcel);
    });
  }

  /** A packet whose acknowledgement was lost comes again, perhaps by the other way. */
  private isDouble(parcel: Parcel): boolean {
    const at = this.node.now();
    const key = (parcel.packet[0] ?? 0) * SERIALS + parcel.serial;
    const earlier = this.seen.get(key);
    if (earlier && at - earlier.at < DOUBLE_TIME && equalBytes(earlier.packet, parcel.packet))
      return true;
    this.seen.set(key, { serial: parcel.serial, packet: parcel.packet, at });
    return false;
  }

  private noteDamage(): void {
    this.node.parameters.framesDamaged.increment();
    this.report('frameDamaged');
  }

  private noteDrop(): void {
    this.node.parameters.packetsDropped.increment();
    this.report('packetDropped');
  }
}
