import {
  decode,
  record,
  type RecordLayout,
  type Siblings,
  Writer,
} from '../../core/layout/index.js';
import { type Microseconds, ms } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import type { FlightNode } from '../kernel/node.js';
import type { CanNetwork } from '../net/can-network.js';
import type { Fact, SharedFact } from './facts.js';
import { BootMistake } from './boot-mistake.js';

/** A beat and a half. */
const FRESH_FOR = ms(1500);

/** What every node knows of each, before launch. */
export interface Member {
  readonly name: string;
  /** Also its address on the CAN bus. */
  readonly apid: number;
  /** Its facts, as it broadcasts them. */
  readonly status: RecordLayout;
}

export const statusLayout = (facts: readonly SharedFact[]): RecordLayout =>
  record(Object.fromEntries(facts.map(({ name, layout }) => [name, layout])));

interface Peer extends Member {
  readonly heard: Topic;
  bytes: Uint8Array | undefined;
  heardAt: Microseconds;
  /** What `bytes` say, once that has been asked. */
  facts: Siblings | undefined;
}

/** The facts that the nodes tell each other. A node's status is also its heartbeat. */
export class StatusBus {
  private readonly peers = new Map<string, Peer>();
  private readonly tellers = new Map<string, Peer>();
  private readonly own = new Map<string, () => unknown>();
  private readonly told: {
    readonly fact: string;
    readonly layout: SharedFact['layout'];
    read(): unknown;
  }[] = [];
  private readonly writer = new Writer();

  constructor(
    private readonly node: FlightNode,
    members: readonly Member[],
    private readonly can: CanNetwork | undefined,
  ) {
    const byAddress: (Peer | undefined)[] = [];
    for (const member of members) {
      const { name, apid, status } = member;
      const fields = Object.entries(status.fields);
      if (apid === node.dictionary.apid) {
        this.told = fields.map(([fact, layout]) => ({
          fact,
          layout,
          read: () => this.own.get(fact)?.(),
        }));
        continue;
      }
      const heard = new Topic();
      const peer = {
        name,
        apid,
        status,
        heard,
        bytes: undefined,
        heardAt: -Infinity,
        facts: undefined,
      };
      this.peers.set(name, (byAddress[apid] = peer));
      for (const [fact] of fields) this.tellers.set(fact, peer);
    }
    can?.broadcasts.subscribe(({ source, bytes }) => {
      const peer = byAddress[source];
      if (!peer) return;
      peer.bytes = bytes;
      peer.facts = undefined;
      peer.heardAt = node.now();
      peer.heard.publish();
    });
  }

  /** Gives the value behind one of this node's own facts. */
  share<Value>({ name }: Fact<Value>, read: () => Value): void {
    this.own.set(name, read);
  }

  /** However old. Nothing if its node has not been heard since this one booted, or no node has it. */
  latest<Value>({ name }: Fact<Value>): Value | undefined {
    const peer = this.tellers.get(name);
    if (!peer) return this.own.get(name)?.() as Value | undefined;
    if (peer.bytes && !peer.facts) {
      const decoded = decode(peer.status, peer.bytes);
      if (decoded.ok) peer.facts = decoded.value;
    }
    return peer.facts?.[name] as Value | undefined;
  }

  /** Nothing unless its node's last beat has come. */
  fresh<Value>(fact: Fact<Value>): Value | undefined {
    const peer = this.tellers.get(fact.name);
    return !peer || this.isRecent(peer) ? this.latest(fact) : undefined;
  }

  /** True of this node itself. */
  isAlive(node: string): boolean {
    const peer = this.peers.get(node);
    return !peer || this.isRecent(peer);
  }

  onHeartbeat(node: string, listener: () => void): void {
    this.peers.get(node)?.heard.subscribe(listener);
  }

  /** Each time that another node tells this fact. */
  onTold({ name }: Fact, listener: () => void): void {
    this.tellers.get(name)?.heard.subscribe(listener);
  }

  broadcast(): void {
    if (!this.can) return;
    for (const each of this.told) each.layout.write(this.writer, each.read());
    this.can.broadcast(this.writer.finish());
  }

  /** Once the node has booted. */
  checkShared(): void {
    const listed = this.told.map(({ fact }) => fact);
    const silent = listed.find((fact) => !this.own.has(fact));
    if (silent !== undefined)
      throw new BootMistake(`${silent} is in "shares", but boot never calls status.share for it`);
    const unlisted = [...this.own.keys()].find((fact) => !listed.includes(fact));
    if (unlisted !== undefined)
      throw new BootMistake(`boot calls status.share for ${unlisted}, which is not in "shares"`);
  }

  private isRecent({ heardAt }: Peer): boolean {
    return this.node.now() - heardAt <= FRESH_FOR;
  }
}
