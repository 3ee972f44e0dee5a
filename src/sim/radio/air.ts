import { type Microseconds, seconds } from '../../core/time.js';
import { FCS_BYTES } from '../../protocol/radio/line-code.js';
import { type Timeline, Timer } from '../../core/timeline.js';

/** Around each frame, for the receiver to find the clock. */
const FLAG_BYTES = 4;
/** Stuffing adds one bit to every 62 of random data. */
const BITS_PER_BYTE = (8 * 63) / 62;

export const bytesOnAir = (frame: Uint8Array): number => frame.length + FCS_BYTES + FLAG_BYTES;

interface Turn {
  readonly frame: Uint8Array;
  /** Asked when its turn comes. False gives the turn up. */
  begin(duration: Microseconds): boolean;
  /** Called in either case. */
  end(wasSent: boolean): void;
}

/** One frequency. Those who send on it take turns, as if each could always hear that it is busy. */
export class Air {
  private readonly waiting: Turn[] = [];
  private readonly timer = new Timer(() => this.finish());
  private current: Turn | undefined;

  constructor(
    private readonly timeline: Timeline,
    readonly bitsPerSecond: number,
  ) {}

  /** Each sender must wait for the end of one turn before it asks for the next. */
  ask(turn: Turn): void {
    this.waiting.push(turn);
    this.startNext();
  }

  private startNext(): void {
    while (!this.current) {
      const turn = this.waiting.shift();
      if (!turn) return;
      const duration = seconds((bytesOnAir(turn.frame) * BITS_PER_BYTE) / this.bitsPerSecond);
      if (turn.begin(duration)) {
        this.current = turn;
        this.timeline.set(this.timer, this.timeline.now + duration);
      } else turn.end(false);
    }
  }

  private finish(): void {
    const turn = this.current;
    this.current = undefined;
    this.startNext();
    turn?.end(true);
  }
}
