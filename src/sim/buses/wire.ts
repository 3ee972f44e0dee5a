import { type Microseconds, seconds } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import { Timer } from '../../core/timeline.js';
import type { World } from '../world.js';

/** A start bit, eight of data, and a stop bit. */
const BITS_PER_BYTE = 10;
/** Long writes arrive in pieces, as they would from a receive buffer. */
const PIECE_BYTES = 256;
const PAUSE_BYTES = 3;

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
  /** Of the bytes that come one by one: when the last came, and whether their run is lost. */
  private readonly run = { lastAt: -Infinity, isLost: false };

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
    this.queue(bytes, this.options.losesWrite?.() === true);
    return true;
  }

  /** As a UART's shift register sends. Bytes with no pause between them count as one write. */
  writeByte(byte: number): void {
    const { run, world } = this;
    if (world.now - run.lastAt > this.timeFor(PAUSE_BYTES))
      run.isLost = this.options.losesWrite?.() === true;
    run.lastAt = world.now;
    if (this.freeBytes > 0) this.queue(Uint8Array.of(byte), run.isLost);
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

  private queue(bytes: Uint8Array, isLost: boolean): void {
    const wasIdle = this.waiting.length === 0;
    this.waitingBytes += bytes.length;
    if (bytes.length <= PIECE_BYTES) this.waiting.push({ bytes, isLost });
    else
      for (let at = 0; at < bytes.length; at += PIECE_BYTES)
        this.waiting.push({ bytes: bytes.subarray(at, at + PIECE_BYTES), isLost });
    if (wasIdle) this.startPiece();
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
