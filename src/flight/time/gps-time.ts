import { type Microseconds, ms, seconds, toSeconds } from '../../core/time.js';
import { parseUtc, type UnixTime } from '../../core/utc.js';
import { GpsDriver } from '../drivers/gps.js';
import { Heartbeat } from '../fdir/heartbeat.js';
import type { FlightNode } from '../kernel/node.js';
import type { Uart } from '../../hal/ports.js';

const EARLIEST = parseUtc('2020-01-01');
const AGREEMENT = seconds(5);
/** Two flipped bits can pass NMEA's checksum, so a larger step needs the sentence before to agree. */
const UNCONFIRMED_STEP = ms(250);
const FIX_LIFE = seconds(30);

/** The date by GPS. It is believed only if a clock on board agrees, so one fault cannot move it far. */
export class GpsTime {
  rejections = 0;
  private readonly driver: GpsDriver;
  private readonly heart: Heartbeat;
  private sentences = 0;
  /** Carried forward on the clock that cannot jump. */
  private fix: { time: UnixTime; at: Microseconds } | undefined;

  constructor(
    private readonly node: FlightNode,
    uart: Uart,
    clocks: () => readonly (UnixTime | undefined)[],
  ) {
    this.driver = new GpsDriver(uart, EARLIEST);
    this.heart = new Heartbeat(() => node.now());
    let lastOffset = NaN;
    this.driver.times.subscribe((time) => {
      const isWithin = (most: Microseconds) => (other: UnixTime | undefined) =>
        other !== undefined && Math.abs(other - time) <= most;
      const witnesses = clocks();
      const isBelieved = witnesses.some(isWithin(AGREEMENT));
      const isConfirmed = [...witnesses, node.now() + lastOffset].some(isWithin(UNCONFIRMED_STEP));
      lastOffset = time - node.now();
      if (isBelieved && !isConfirmed) return;
      this.rejections = isBelieved ? 0 : this.rejections + 1;
      this.fix = isBelieved ? { time, at: node.now() } : undefined;
    });
  }

  now(): UnixTime | undefined {
    const age = this.node.now() - (this.fix?.at ?? -Infinity);
    return this.fix && age <= FIX_LIFE ? this.fix.time + age : undefined;
  }

  silenceSeconds(isOn: boolean): number {
    if (!isOn || this.driver.sentences !== this.sentences) this.heart.hear();
    this.sentences = this.driver.sentences;
    return toSeconds(this.heart.silence);
  }
}
