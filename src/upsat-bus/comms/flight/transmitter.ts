import { BoundedQueue } from '../../../core/queue.js';
import type { Sequence } from '../../../core/sequence.js';
import { PRIORITY, type Task } from '../../../flight/kernel/scheduler.js';
import { sendMorse } from '../../../flight/radio/morse.js';
import { framer, GROUND, GROUND_WOD, SATELLITE } from '../../dialect/radio.js';
import { DEADLINE, type Way } from '../../flight/exchange.js';
import type { CommsNode, CommsPorts } from './board.js';

const WORDS_PER_MINUTE = 20;
/** Enough to keep the air busy. Any more wait in their pool. */
const MOST_FRAMES = 2;
const NO_ANSWER = -1;

const framePacket = framer(SATELLITE, GROUND);
const frameWod = framer(SATELLITE, GROUND_WOD);

/** The only way to the air. Beacons go ahead of packets. Its task is `transmitter`. */
export class Transmitter implements Way {
  private readonly frames = new BoundedQueue<Uint8Array>(MOST_FRAMES);
  private readonly task: Task;
  /** A frame, or text for Morse. */
  private beacon: Uint8Array | string | undefined;

  constructor(
    private readonly node: CommsNode,
    private readonly ports: CommsPorts,
    private readonly isAllowed: () => boolean,
  ) {
    const settings = { name: 'transmitter', priority: PRIORITY.reporting, deadline: DEADLINE };
    this.task = node.onDemand(settings, () => this.sendNext());
  }

  send(packet: Uint8Array): boolean {
    if (this.frames.size === MOST_FRAMES) return false;
    this.task.runAt();
    return this.frames.push(framePacket(packet));
  }

  sendBeacon(kind: 'wod' | 'packet', info: Uint8Array): void {
    this.beacon = kind === 'wod' ? frameWod(info) : framePacket(info);
    this.task.runAt();
  }

  sendMorse(text: string): void {
    this.beacon = text;
    this.task.runAt();
  }

  /** One thing a run, so that a long pass does not count as a task that hangs. */
  private *sendNext(): Sequence {
    const { radio, morseKey } = this.ports;
    const { framesSent, sendFailures, lastSendError } = this.node.parameters;
    const next = this.beacon ?? this.frames.shift();
    this.beacon = undefined;
    if (next === undefined) return;
    if (this.isAllowed() && !radio.isAnswering()) {
      sendFailures.increment();
      lastSendError.set(NO_ANSWER);
    } else if (this.isAllowed() && typeof next === 'string') {
      // Asked at every mark, since the switch may be thrown in the middle of a message.
      const key = { set: (isDown: boolean) => morseKey.set(isDown && this.isAllowed()) };
      yield* sendMorse(key, next, WORDS_PER_MINUTE);
    } else if (this.isAllowed() && typeof next !== 'string') {
      framesSent.set((framesSent.raw + 1) & 0xffff);
      yield* radio.transmit(next);
    }
    this.task.runAt();
  }
}
