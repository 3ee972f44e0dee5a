import { type Sequence, Signal } from '../../core/sequence.js';
import { seconds } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import { CAN_FRAME_BYTES, type CanBus } from '../../hal/can.js';
import type { Life } from '../life.js';
import type { Fault, Part } from '../part.js';
import { Timer } from '../../core/timeline.js';
import type { CanTraffic, World } from '../world.js';

/** Of a frame with an 11-bit id, with the gap after it and about as many stuff bits as are usual. */
const OVERHEAD_BITS = 55;

interface Station {
  readonly node: string;
  readonly life: Life;
  readonly stub: Fault;
  accepts: ((id: number) => boolean) | undefined;
  receive: ((burst: Burst) => void) | undefined;
}

interface Burst {
  readonly sender: Station;
  readonly id: number;
  readonly frames: readonly Uint8Array[];
  readonly ended: Signal;
  isAcknowledged: boolean;
}

/** A CAN bus. Arbitration is between whole bursts of frames, which take the time of their bits. */
export class CanLines {
  readonly part: Part;
  readonly traffic = new Topic<CanTraffic>();
  /** Replaced, never changed, since a station may reset while a burst is being delivered. */
  private stations: readonly Station[] = [];
  private readonly waiting: Burst[] = [];
  private readonly timer = new Timer(() => this.finishBurst());
  private readonly breaks: readonly Fault[];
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
    this.breaks = [
      this.part.addFault('open', { about: 'The wires are broken' }),
      this.part.addFault('stuck-dominant', { about: 'A failed transceiver holds the bus' }),
    ];
    for (const node of nodes) {
      this.stubs.set(
        node,
        this.part.addFault(`${node}-cut`, { about: `Only ${node} is cut off from it` }),
      );
    }
  }

  port(life: Life, node: string): CanBus {
    const stub = this.stubs.get(node);
    if (!stub) throw new Error(`${node} is not wired to ${this.part.name}`);
    const station: Station = { node, life, stub, accepts: undefined, receive: undefined };
    this.stations = [...this.stations, station];
    life.ended.subscribe(() => (this.stations = this.stations.filter((each) => each !== station)));
    return {
      transmit: (id, frames) => this.transmit(station, id, frames),
      onReceive(accepts, receive) {
        station.accepts = accepts;
        station.receive = ({ id, frames }) => {
          for (const frame of frames) receive(id, frame);
        };
      },
    };
  }

  private *transmit(sender: Station, id: number, frames: readonly Uint8Array[]): Sequence<boolean> {
    if (id !== (id & 0x7ff) || frames.some((frame) => frame.length > CAN_FRAME_BYTES)) {
      throw new RangeError('A CAN frame has an 11-bit id and at most 8 bytes');
    }
    const burst: Burst = { sender, id, frames, ended: new Signal(), isAcknowledged: false };
    if (this.onTheWire)
      this.waiting.splice(this.waiting.findLastIndex((other) => other.id <= id) + 1, 0, burst);
    else this.startBurst(burst);
    yield* burst.ended.wait();
    return burst.isAcknowledged;
  }

  private startBurst(burst: Burst | undefined): void {
    this.onTheWire = burst;
    if (!burst) return;
    const bits = burst.frames.reduce((sum, frame) => sum + OVERHEAD_BITS + 8 * frame.length, 0);
    this.world.timeline.set(
      this.timer,
      this.world.now + seconds(bits / this.options.bitsPerSecond),
    );
  }

  private finishBurst(): void {
    const burst = this.onTheWire;
    this.startBurst(this.waiting.shift());
    if (!burst || burst.sender.life.isOver) return;
    if (!burst.sender.stub.active && !this.breaks.some((fault) => fault.active))
      this.deliver(burst);
    burst.ended.raise();
  }

  private deliver(burst: Burst): void {
    this.world.trace.addNumber(this.world.now).addNumber(burst.id);
    for (const frame of burst.frames) this.world.trace.addBytes(frame);
    this.traffic.publish(burst);
    for (const station of this.stations) {
      if (station === burst.sender || station.stub.active || station.life.isOver) continue;
      // A controller acknowledges every sound frame, whoever it is for, even if its processor hangs.
      burst.isAcknowledged = true;
      if (station.receive && station.accepts?.(burst.id) === true)
        station.life.enter(station.receive, burst);
    }
  }
}
