import { type Microseconds, seconds } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import { Timer } from '../../core/timeline.js';
import type { World } from '../world.js';

/** A start bit, eight of data, and a stop bit. */
const BITS_PER_BYTE = 10;
/** Long writes arrive in pieces, as they would from a receive buffer. */
const PIECE_BYTES = 256;

interface Piece {
  readonly bytes: Uint8Array;
  /** It takes its time on the line, but never arrives. */
  readonly isLost: boolean;
}

/** One direction of a serial line, with its transmit buffer. */
export class Wire {
  readonly delivered = new Topic<Uint8Array>();
  private readonly waiting: Piece[] = [];
  private readonly timer = new Timer(() => this.deliverPiece());
  private waitingBytes = 0;
  private pieceStartedAt: Microseconds = 0;
  private isStalled = false;

  constructor(
    private readonly world: World,
    private readonly options: {
      readonly baud: number;
      readonly bufferBytes: number;
      /** What the line's faults make of the bytes. */
      readonly distort: (bytes: Uint8Array) => Uint8Array;
      /** Asked once for each write, which is lost whole. */
      readonly losesWrite?: () => boolean;
    },
  ) {}

  get freeBytes(): number {
    return this.options.bufferBytes - this.waitingBytes;
  }

  write(bytes: Uint8Array): boolean {
    if (bytes.length > this.freeBytes) return false;
    const wasIdle = this.waiting.length === 0;
    this.waitingBytes += bytes.length;
    const isLost = this.options.losesWrite?.() === true;
    if (bytes.length <= PIECE_BYTES) this.waiting.push({ bytes, isLost });
    else
      for (let at = 0; at < bytes.length; at += PIECE_BYTES)
        this.waiting.push({ bytes: bytes.subarray(at, at + PIECE_BYTES), isLost });
    if (wasIdle) this.startPiece();
    return true;
  }

  /** The sender has died. What had left it by now still arrives; the rest never does. */
  abort(): void {
    const [piece] = this.waiting.splice(0);
    this.waitingBytes = 0;
    this.world.timeline.cancel(this.timer);
    const sentBytes = Math.floor((this.world.now - this.pieceStartedAt) / this.timeFor(1));
    if (piece && !piece.isLost && !this.isStalled) this.deliver(piece.bytes.subarray(0, sentBytes));
  }

  /** While it is stalled nothing leaves, and the buffer fills. */
  setStalled(isStalled: boolean): void {
    this.isStalled = isStalled;
    this.world.timeline.cancel(this.timer);
    this.startPiece();
  }

  private timeFor(byteCount: number): Microseconds {
    return seconds((byteCount * BITS_PER_BYTE) / this.options.baud);
  }

  private startPiece(): void {
    const piece = this.waiting[0];
    this.pieceStartedAt = this.world.now;
    if (piece && !this.isStalled)
      this.world.timeline.set(this.timer, this.world.now + this.timeFor(piece.bytes.length));
  }

  private deliverPiece(): void {
    const piece = this.waiting.shift();
    if (!piece) return;
    this.waitingBytes -= piece.bytes.length;
    this.startPiece();
    if (!piece.isLost) this.deliver(piece.bytes);
  }

  private deliver(sent: Uint8Array): void {
    const bytes = this.options.distort(sent);
    if (bytes.length === 0) return;
    this.world.trace.addNumber(this.world.now).addBytes(bytes);
    this.delivered.publish(bytes);
  }
}
