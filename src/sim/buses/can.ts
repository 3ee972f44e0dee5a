import { type Sequence, Signal } from '../../core/sequence.js';
import { seconds } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import { CAN_FRAME_BYTES, type CanBus } from '../../hal/can.js';
import type { Lead } from '../lead.js';
import type { Life } from '../life.js';
import type { Fault, Part } from '../part.js';
import { Timer } from '../../core/timeline.js';
import type { CanTraffic, World } from '../world.js';
import { bitsOf, CanEnd, type CanFrames, type CanOutcome, rankOf } from './can-end.js';

interface Station {
  readonly node: string;
  readonly life: Life;
  readonly stub: Fault;
  /** True if it acknowledges. */
  hear(burst: CanFrames): boolean;
}

interface Burst extends CanFrames {
  readonly sender: Station;
  onEnd(outcome: CanOutcome): void;
}

/** All that flight code in TypeScript knows of. */
const isPlain = ({ isExtended, remoteBytes }: CanFrames): boolean =>
  isExtended !== true && remoteBytes === undefined;

/** A CAN bus. Arbitration is between whole bursts of frames, which take the time of their bits. */
export class CanLines {
  readonly part: Part;
  /** Data frames with ids of 11 bits. */
  readonly traffic = new Topic<CanTraffic>();
  /** Replaced, never changed, since a station may reset while a burst is being delivered. */
  private stations: readonly Station[] = [];
  private readonly waiting: Burst[] = [];
  private readonly timer = new Timer(() => this.finishBurst());
  private readonly open: Fault;
  private readonly stuck: Fault;
  private readonly stubs = new Map<string, Fault>();
  private onTheWire: Burst | undefined;

  constructor(
    private readonly world: World,
    private readonly options: {
      name: string;
      about: string;
      nodes: readonly string[];
      bitsPerSecond: number;
    },
  ) {
    const { name, about, nodes } = options;
    this.part = world.addPart({ name, kind: 'bus', about, connectedTo: nodes });
    world.canBuses.set(name, this.traffic);
    this.open = this.part.addFault('open', { about: 'The wires are broken' });
    this.stuck = this.part.addFault('stuck-dominant', {
      about: 'A failed transceiver holds the bus',
    });
    for (const node of nodes) {
      this.stubs.set(
        node,
        this.part.addFault(`${node}-cut`, { about: `Only ${node} is cut off from it` }),
      );
    }
  }

  port(life: Life, node: string): CanBus {
    let take: ((burst: CanFrames) => void) | undefined;
    const station = this.join(life, node, (burst) => {
      take?.(burst);
      // A controller acknowledges every sound frame, whoever it is for, even if its processor hangs.
      return true;
    });
    return {
      transmit: (id, frames) => this.transmit(station, id, frames),
      onReceive(accepts, receive) {
        const hand = ({ id, frames }: CanFrames): void => {
          for (const frame of frames) receive(id, frame);
        };
        take = (burst) => {
          if (isPlain(burst) && accepts(burst.id)) life.enter(hand, burst);
        };
      },
    };
  }

  /** For a chip: the two pins of its transceiver. */
  leads(life: Life, node: string): Record<'tx' | 'rx', Lead> {
    const sender = this.join(life, node, (burst) => end.hear(burst));
    const end: CanEnd = new CanEnd({
      bitsPerSecond: this.options.bitsPerSecond,
      isHeld: () => this.isHeldFor(sender),
      send: (frames, onEnd) => this.enqueue({ ...frames, sender, onEnd }),
    });
    return { tx: { signal: 'tx', end }, rx: { signal: 'rx', end } };
  }

  private join(life: Life, node: string, hear: Station['hear']): Station {
    const stub = this.stubs.get(node);
    if (!stub) throw new Error(`${node} is not wired to ${this.part.name}`);
    const station: Station = { node, life, stub, hear };
    this.stations = [...this.stations, station];
    life.ended.subscribe(() => (this.stations = this.stations.filter((each) => each !== station)));
    return station;
  }

  private isHeldFor({ stub }: Station): boolean {
    return this.stuck.active !== undefined && !stub.active;
  }

  private *transmit(sender: Station, id: number, frames: readonly Uint8Array[]): Sequence<boolean> {
    if (id !== (id & 0x7ff) || frames.some((frame) => frame.length > CAN_FRAME_BYTES)) {
      throw new RangeError('A CAN frame has an 11-bit id and at most 8 bytes');
    }
    const ended = new Signal();
    let isAcknowledged = false;
    const onEnd = (outcome: CanOutcome): void => {
      isAcknowledged = outcome === 'sent';
      ended.raise();
    };
    this.enqueue({ sender, id, frames, onEnd });
    yield* ended.wait();
    return isAcknowledged;
  }

  private enqueue(burst: Burst): void {
    const { waiting } = this;
    const rank = rankOf(burst);
    if (this.onTheWire)
      waiting.splice(waiting.findLastIndex((other) => rankOf(other) <= rank) + 1, 0, burst);
    else this.startBurst(burst);
  }

  private startBurst(burst: Burst | undefined): void {
    this.onTheWire = burst;
    if (!burst) return;
    this.world.timeline.set(
      this.timer,
      this.world.now + seconds(bitsOf(burst) / this.options.bitsPerSecond),
    );
  }

  private finishBurst(): void {
    const burst = this.onTheWire;
    this.startBurst(this.waiting.shift());
    if (!burst || burst.sender.life.isOver) return;
    if (this.isHeldFor(burst.sender)) burst.onEnd('garbled');
    else if (burst.sender.stub.active || this.open.active) burst.onEnd('unacknowledged');
    else burst.onEnd(this.deliver(burst) ? 'sent' : 'unacknowledged');
  }

  /** True if it is acknowledged. */
  private deliver(burst: Burst): boolean {
    const { trace, now } = this.world;
    trace.addNumber(now).addNumber(isPlain(burst) ? burst.id : rankOf(burst));
    for (const frame of burst.frames) trace.addBytes(frame);
    if (isPlain(burst)) this.traffic.publish(burst);
    let isAcknowledged = false;
    for (const station of this.stations) {
      if (station === burst.sender || station.stub.active || station.life.isOver) continue;
      if (station.hear(burst)) isAcknowledged = true;
    }
    return isAcknowledged;
  }
}
