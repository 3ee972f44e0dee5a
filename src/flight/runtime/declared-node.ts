import { lookUp } from '../../core/errors.js';
import { type Codec, encode, type Scalar, type Siblings } from '../../core/layout/index.js';
import type { Sequence } from '../../core/sequence.js';
import { type Microseconds, seconds } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import type { Board } from '../../hal/board.js';
import type { CanBus } from '../../hal/can.js';
import type { Memory } from '../../hal/memory.js';
import type { PusProfile } from '../../protocol/pus/profile.js';
import { LINK_MESSAGE_BYTES } from '../../protocol/radio/link-messages.js';
import type { RecoveryPolicy } from '../../protocol/recovery-policy.js';
import { startRecovery } from '../fdir/recovery.js';
import { FlightNode } from '../kernel/node.js';
import type { ParameterSlot } from '../kernel/parameters.js';
import { CanNetwork } from '../net/can-network.js';
import { heldLink } from '../net/held-link.js';
import type { PacketLink } from '../net/link.js';
import { meteredLink } from '../net/metered-link.js';
import type { Routes } from '../net/router.js';
import { keptBy } from '../pus/kept.js';
import type { Provider, Pus } from '../pus/serve.js';
import { serveHousekeeping } from '../pus/services/st03-housekeeping.js';
import { serveEvents } from '../pus/services/st05-events.js';
import { serveFunctions } from '../pus/services/st08-functions.js';
import { serveMonitoring } from '../pus/services/st12-monitoring.js';
import { serveTest } from '../pus/services/st17-test.js';
import { serveEventActions } from '../pus/services/st19-event-action.js';
import { startPus } from '../pus/start.js';
import { SharedLink } from '../radio/shared-link.js';
import { type Critical, keepCritical } from '../storage/critical.js';
import type { FileStore } from '../storage/file-store.js';
import { type Member, StatusBus } from './status-bus.js';
import { seal } from '../storage/seal.js';
import { BootMistake } from './boot-mistake.js';

/** What a node is loaded with before launch. It follows from the declaration. */
export interface NodePlan {
  readonly profile: PusProfile;
  /** All nodes, this one too. */
  readonly members: readonly Member[];
  /** The node that all telemetry passes on its way down. */
  readonly hub: Member;
  /** When in each second it beats. */
  readonly beatOffset: Microseconds;
  readonly state: { readonly layout: Codec<Siblings>; readonly initial: Siblings };
}

/** Where a node keeps what must outlast a reset. */
export interface NodeStorage {
  /** For the flight software's own files, such as the ground's changes to monitors. */
  readonly system: FileStore;
  /** True while the node resets again and again, and should do without those changes. */
  readonly isFallback: boolean;
  /** Three blocks of FRAM, for the node's state. */
  readonly critical?: Memory;
  /** Told of stored data that was mended or lost. */
  readonly onDamage?: () => void;
}

/** Names something that one part makes at boot for others on its node, such as a file store. */
export interface Facility<Value> {
  readonly name: string;
  /** Never set. It carries the type. */
  readonly value?: Value;
}

/** It may return work that has to wait, which is done once the status has been broadcast. */
type Beat = (() => Sequence<unknown> | undefined) | (() => void);

function* inOrder(sequences: readonly Sequence<unknown>[]): Sequence {
  for (const sequence of sequences) yield* sequence;
}

/** The kernel of a declared node, with all that joins its parts to each other and to other nodes. */
export class DeclaredNode extends FlightNode {
  readonly status: StatusBus;
  readonly can: CanNetwork | undefined;
  /** Told once, when all parts have booted and the node speaks PUS. */
  readonly connected = new Topic<Pus>();
  storage: NodeStorage | undefined;
  private readonly facilities = new Map<string, unknown>();
  private readonly beats: Beat[] = [];
  private readonly providers: (() => readonly Provider[])[] = [];
  private readonly ground: PacketLink[] = [];
  private readonly sharedLinks = new Map<number, SharedLink>();
  private kept: Critical<object> | undefined;

  constructor(
    board: Board & { readonly can?: readonly CanBus[] },
    private readonly plan: NodePlan,
  ) {
    const { dictionary, tailoring } = plan.profile;
    super(board, dictionary);
    const maxPacketBytes = tailoring.maxPacketBytes + LINK_MESSAGE_BYTES;
    const { can: buses } = board;
    this.can = buses && new CanNetwork(this, { buses, address: dictionary.apid, maxPacketBytes });
    this.status = new StatusBus(this, plan.members, this.can);
  }

  get profile(): PusProfile {
    return this.plan.profile;
  }

  /** The `state` of all its parts, as one record under TMR. */
  get state(): Critical<object> {
    if (this.kept) return this.kept;
    const onDamage = this.storage?.onDamage;
    return (this.kept = keepCritical(this, this.memoryForState(), {
      ...this.plan.state,
      onDamage,
    }));
  }

  /** For a parameter whose name is only known from the declaration. */
  slot<Value extends Scalar = number>(name: string): ParameterSlot<Value> {
    const { id } = lookUp('parameter', name, this.dictionary.parameters);
    return this.parametersById.get(id) as ParameterSlot<Value>;
  }

  install<Value>({ name }: Facility<Value>, value: Value): Value {
    this.facilities.set(name, value);
    return value;
  }

  find<Value>({ name }: Facility<Value>): Value | undefined {
    return this.facilities.get(name) as Value | undefined;
  }

  use<Value>(facility: Facility<Value>): Value {
    const value = this.find(facility);
    if (value === undefined)
      throw new BootMistake(`no part of ${this.dictionary.name} gives ${facility.name}`);
    return value;
  }

  /** Once a second, in the order of the parts, just before the node's status is broadcast. */
  onBeat(beat: Beat): void {
    this.beats.push(beat);
  }

  /** `make` is called once all parts have booted. A provider takes the place of an earlier one. */
  serve(make: () => readonly Provider[]): void {
    this.providers.push(make);
  }

  /** A link by which this node sends telemetry to the ground, and takes its commands. */
  addGroundLink(link: PacketLink): void {
    this.ground.push(link);
  }

  /** The link to another node, for messages of their own beside the packets. */
  shareLinkTo(apid: number): SharedLink {
    const link = new SharedLink(this.linkTo(apid));
    this.sharedLinks.set(apid, link);
    return link;
  }

  /** Called once all parts have booted. */
  connect(policy: RecoveryPolicy): void {
    const { plan, storage } = this;
    if (this.can || this.beats.length > 0)
      this.every({ name: 'beat', period: seconds(1), offset: plan.beatOffset }, () => this.beat());
    const kept = storage && { files: storage.system, isFallback: storage.isFallback };
    const { monitors, actions, keep } = startRecovery(this, policy, kept);
    const providers = [
      serveHousekeeping(),
      serveEvents(),
      serveFunctions(),
      keptBy(keep, serveMonitoring(monitors)),
      serveTest(),
      keptBy(keep, serveEventActions(actions)),
      ...this.providers.flatMap((make) => make()),
    ];
    const services = [...new Map(providers.map((each) => [each.service, each])).values()];
    this.connected.publish(
      startPus(this, { profile: plan.profile, link: this.routes(), services }),
    );
    this.checkDeclared();
  }

  /** What would otherwise show only when it is first needed, in flight. */
  private checkDeclared(): void {
    const missing = [...this.dictionary.functions.keys()].find((name) => !this.functions.has(name));
    if (missing !== undefined)
      throw new BootMistake(
        `the function ${missing} is in the dictionary, but boot never provides it`,
      );
    this.status.checkShared();
    if (Object.keys(this.plan.state.initial).length > 0) this.memoryForState();
  }

  private memoryForState(): Memory {
    const { layout, initial } = this.plan.state;
    const memory = this.storage?.critical;
    if (!memory) throw new BootMistake('it has "state" to keep, and no fram()');
    const { length } = seal(encode(layout, initial));
    if (length > memory.blockBytes)
      throw new BootMistake(
        `its "state" takes ${length} bytes, and ${memory.blockBytes} is the most; use files() for more`,
      );
    return memory;
  }

  private beat(): Sequence<unknown> | undefined {
    let work: Sequence<unknown> | undefined;
    for (const beat of this.beats) {
      const more = beat();
      if (more) work = work ? inOrder([work, more]) : more;
    }
    this.status.broadcast();
    return work;
  }

  private linkTo(apid: number): PacketLink {
    const link = this.sharedLinks.get(apid) ?? this.can?.linkTo(apid);
    if (!link) throw new Error(`${this.dictionary.name} is on no CAN bus`);
    return link;
  }

  private routes(): Routes | PacketLink {
    const { ground, status } = this;
    const { members, hub } = this.plan;
    const others = members.filter(({ apid }) => apid !== this.dictionary.apid);
    if (others.length === 0 && ground.length === 1 && ground[0]) return ground[0];
    const nodes = new Map(others.map(({ apid }) => [apid, this.linkTo(apid)]));
    if (nodes.has(hub.apid)) {
      const toHub = heldLink(this.linkTo(hub.apid), () => !status.isAlive(hub.name));
      for (const { name } of others) status.onHeartbeat(name, () => toHub.release());
      nodes.set(
        hub.apid,
        meteredLink(toHub, () => this.now()),
      );
    }
    return { nodes, ground, hub: hub.apid };
  }
}
