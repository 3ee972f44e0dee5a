import { BoundedQueue, ms, type Sequence, Signal, Topic } from '../../../core/index.js';
import {
  type FlightNode,
  type PacketLink,
  PRIORITY,
  serialLink,
  type Task,
  type Uart,
} from '../../../flight/index.js';
import { icpFraming, MOST_PACKET_BYTES, withSerial } from '../wire.js';

const TRIES = 3;
/** For the longest frame to go out, and the neighbour's own longest to clear the way back. */
const ACKNOWLEDGE_TIME = ms(100);
/** A whole request of file pages, and some more. */
const MOST_WAITING = 48;
const SERIAL_BYTES = 1;

/** A packet on its way through the mesh. */
export interface Parcel {
  /** Given by the first node that handles it, and kept on every hop, so that a double is known. */
  readonly serial: number;
  readonly packet: Uint8Array;
}

/**
 * One UART to a neighbour. A frame is a serial and a packet; the serial alone acknowledges it.
 * One frame is under way at a time, and is given up after three tries.
 */
export class Hop<Sent extends Parcel> {
  readonly received = new Topic<Parcel>();
  readonly damaged: Topic<string>;
  /** Whether each try was acknowledged. */
  readonly tried = new Topic<boolean>();
  readonly gaveUp = new Topic<Sent>();
  /** While this says so, nothing is sent or taken, and nothing is acknowledged. */
  isShut: () => boolean = () => false;
  private readonly link: PacketLink;
  private readonly waiting = new BoundedQueue<Sent>(MOST_WAITING);
  private readonly acknowledged = new Signal();
  private readonly task: Task;

  constructor(node: FlightNode, name: string, uart: Uart) {
    this.link = serialLink(uart, icpFraming, SERIAL_BYTES + MOST_PACKET_BYTES);
    this.damaged = this.link.damaged;
    this.link.received.subscribe((frame) => this.hear(frame));
    const settings = { name: `icp ${name}`, priority: PRIORITY.commands, deadline: Infinity };
    this.task = node.onDemand(settings, () => this.drain());
  }

  /** False if it is shut, or too much waits. */
  send(parcel: Sent): boolean {
    if (this.isShut() || !this.waiting.push(parcel)) return false;
    this.task.runAt();
    return true;
  }

  private hear(frame: Uint8Array): void {
    const serial = frame[0] ?? 0;
    if (this.isShut()) return;
    if (frame.length > SERIAL_BYTES) {
      this.link.send(frame.subarray(0, SERIAL_BYTES));
      this.received.publish({ serial, packet: frame.subarray(SERIAL_BYTES) });
    } else if (serial === this.waiting.peek()?.serial) this.acknowledged.raise();
  }

  private *drain(): Sequence {
    const { waiting } = this;
    for (let parcel = waiting.peek(); parcel; parcel = waiting.peek()) {
      const frame = withSerial(parcel.serial, parcel.packet);
      let isAcknowledged = false;
      for (let tries = 0; tries < TRIES && !isAcknowledged && !this.isShut(); tries++) {
        this.link.send(frame);
        isAcknowledged = yield* this.acknowledged.wait(ACKNOWLEDGE_TIME);
        this.tried.publish(isAcknowledged);
      }
      waiting.shift();
      if (!isAcknowledged) this.gaveUp.publish(parcel);
    }
  }
}
