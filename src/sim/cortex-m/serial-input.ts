import { type Microseconds, seconds } from '../../core/time.js';
import { UartEnd } from '../buses/serial-line.js';
import type { Alarm } from './chip-clock.js';
import type { Socket } from './peripheral.js';

/** A line that brings more than the chip's rate lets in loses the rest. */
const MOST_WAITING = 16_384;
/** A line's frames are 8N1. */
const FRAME_BITS = 10;

/**
 * What comes in on a UART's RX pin. A line hands over whole pieces at their end, so this plays them
 * again byte by byte, at the line's rate.
 */
export class SerialInput {
  private readonly waiting: number[] = [];
  private readonly alarm: Alarm;
  private line: UartEnd | undefined;

  /** `receive` is given each byte, and the rate at which it was sent. */
  constructor(
    private readonly socket: Socket,
    private readonly receive: (byte: number, baud: number) => void,
  ) {
    this.alarm = socket.alarm(() => this.play());
    for (const { signal, end } of socket.pins.leads.values()) {
      if (signal === 'rx' && end instanceof UartEnd)
        socket.listen(end.receiving.delivered, (bytes) => this.take(end, bytes));
    }
  }

  get isBusy(): boolean {
    return this.waiting.length > 0;
  }

  private get byteTime(): Microseconds {
    return (seconds(1) * FRAME_BITS) / (this.line?.baud ?? Infinity);
  }

  private take(line: UartEnd, bytes: Uint8Array): void {
    const { socket, alarm, waiting } = this;
    if (socket.endAt('RX', 'rx', UartEnd) !== line) return;
    // The alarm's time is that of the last byte.
    const earliest = this.line ? alarm.at + this.byteTime : 0;
    this.line = line;
    if (waiting.length === 0) alarm.set(Math.max(socket.now, earliest));
    waiting.push(...bytes.subarray(0, MOST_WAITING - waiting.length));
  }

  private play(): void {
    const byte = this.waiting.shift() ?? 0;
    // After a hang, what has waited does not come all at once.
    if (this.isBusy) this.alarm.set(Math.max(this.alarm.at, this.socket.now - 1) + this.byteTime);
    this.receive(byte, this.line?.baud ?? 0);
  }
}
