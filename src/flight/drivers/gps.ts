import type { Place } from '../../astro/frames.js';
import { Topic } from '../../core/topic.js';
import type { UnixTime } from '../../core/utc.js';
import type { Uart } from '../../hal/ports.js';
import { parseNmea, WEEK_ROLLOVER } from '../../protocol/nmea.js';

/** The standard allows 82 characters, and real receivers send more. */
const LONGEST_LINE = 200;
const [DOLLAR, RETURN, NEW_LINE] = [0x24, 0x0d, 0x0a];

/** A receiver that speaks NMEA. The driver reports what it hears, and sets no clock. */
export class GpsDriver {
  /** The time of each fix, as its sentence ends: late by as long as the line took to carry it. */
  readonly times = new Topic<UnixTime>();
  /** From the latest sentence on position. Nothing if that had no fix. */
  place: Place | undefined;
  /** The point below, from the sentence that told the latest time. */
  below: Omit<Place, 'heightKm'> | undefined;
  sentences = 0;
  /** Sentences that were cut short, were too long, or had a wrong checksum. */
  damaged = 0;
  private line: number[] | undefined;

  /** No true date is before `earliest`, such as the day of the build, or 1024 weeks after it. */
  constructor(
    uart: Uart,
    private readonly earliest: UnixTime,
  ) {
    uart.onReceive((bytes) => {
      for (let at = 0; at < bytes.length; at++) this.receive(bytes[at] ?? 0);
    });
  }

  private receive(byte: number): void {
    const { line } = this;
    if (byte === DOLLAR) {
      if (line) this.damaged++;
      this.line = [byte];
    } else if (line && (byte === RETURN || byte === NEW_LINE)) {
      this.line = undefined;
      this.read(String.fromCharCode(...line));
    } else if (line && line.push(byte) > LONGEST_LINE) {
      this.line = undefined;
      this.damaged++;
    }
  }

  private read(line: string): void {
    const report = parseNmea(line);
    if (!report) {
      this.damaged++;
      return;
    }
    this.sentences++;
    const { kind, time, latitudeDeg, longitudeDeg, heightKm } = report;
    if (kind === 'GGA') {
      const isWhole =
        latitudeDeg !== undefined && longitudeDeg !== undefined && heightKm !== undefined;
      this.place = isWhole ? { latitudeDeg, longitudeDeg, heightKm } : undefined;
    }
    if (time === undefined) return;
    const isPlaced = latitudeDeg !== undefined && longitudeDeg !== undefined;
    this.below = isPlaced ? { latitudeDeg, longitudeDeg } : undefined;
    const rollovers = Math.max(0, Math.ceil((this.earliest - time) / WEEK_ROLLOVER));
    this.times.publish(time + rollovers * WEEK_ROLLOVER);
  }
}
