import { type Microseconds, minutes, ms, seconds, type UnixTime } from '../../../../core/index.js';
import type { FlightNode } from '../../../../flight/index.js';

/** The OBC's word waits up to a second for the link's slot, each way. */
export const AGREEMENT: Microseconds = seconds(3);
/** A fix is read up to 300 ms late, so a smaller error is not known to be one. */
const LEAST_STEP = ms(500);
const LIFE = { obc: minutes(3), gps: minutes(15) };

/** A time that was heard, and is carried forward on the clock that cannot jump. */
interface Heard {
  readonly time: UnixTime;
  readonly at: Microseconds;
}

const agree = (one: UnixTime | undefined, other: UnixTime | undefined): boolean =>
  one !== undefined && other !== undefined && Math.abs(one - other) <= AGREEMENT;

/**
 * Holds the node's clock against the OBC's and the GPS. A receiver is believed only if one of the
 * two clocks, the other receiver or the orbit agrees with it. Without a fix that is believed, the
 * OBC is right.
 */
export class ClockCheck {
  private obc: Heard | undefined;
  private believed: Heard | undefined;
  private readonly fixes: [Heard | undefined, Heard | undefined] = [undefined, undefined];

  constructor(private readonly node: FlightNode) {}

  /** The time by GPS, if the OBC's clock is off from it. */
  get correctionForObc(): UnixTime | undefined {
    const [gps, obc] = [this.carry(this.believed, LIFE.gps), this.carry(this.obc, LIFE.obc)];
    return obc === undefined || agree(gps, obc) ? undefined : gps;
  }

  hearObc(time: UnixTime): void {
    this.obc = { time, at: this.node.now() };
  }

  /** Says whether it is believed. */
  hearGps(receiver: 0 | 1, time: UnixTime, fitsOrbit: boolean): boolean {
    const fix = (this.fixes[receiver] = { time, at: this.node.now() });
    const witnesses = [
      this.node.board.realTimeClock.now(),
      this.carry(this.obc, LIFE.obc),
      this.carry(this.fixes[1 - receiver], LIFE.gps),
    ];
    const isBelieved = fitsOrbit || witnesses.some((witness) => agree(witness, time));
    if (isBelieved) this.believed = fix;
    return isBelieved;
  }

  /** Sets the clock if it is off. Returns the step, or 0. */
  correct(): Microseconds {
    const clock = this.node.board.realTimeClock;
    const gps = this.carry(this.believed, LIFE.gps);
    const best = gps ?? this.carry(this.obc, LIFE.obc) ?? clock.now();
    const step = best - clock.now();
    if (Math.abs(step) <= (gps === undefined ? AGREEMENT : LEAST_STEP)) return 0;
    clock.set(best);
    return step;
  }

  private carry(heard: Heard | undefined, life: Microseconds): UnixTime | undefined {
    const age = this.node.now() - (heard?.at ?? -Infinity);
    return heard && age <= life ? heard.time + age : undefined;
  }
}
