import { bounded, duration, i32, noted, u8 } from '../../core/layout/index.js';
import { type Microseconds, seconds, toSeconds } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import type { UnixTime } from '../../core/utc.js';
import type { RealTimeClock } from '../../hal/board.js';
import type { Life } from '../life.js';
import type { Part } from '../part.js';
import type { Timeline } from '../../core/timeline.js';

const MOST_DRIFT_PPM = 100_000;

/** A calendar clock with a battery of its own. */
export class RealTimeClockChip {
  /** It has been set, by flight code or a fault. */
  readonly jumped = new Topic();
  private setAt: Microseconds = 0;
  private driftPpm = 0;
  private rate = 1;

  constructor(
    private readonly timeline: Timeline,
    private setTo: UnixTime,
    owner: Part,
  ) {
    owner.addFault('clock-jump', {
      about: 'The real-time clock jumps, either way',
      kind: 'clock',
      args: { by: duration(i32, seconds(1)) },
      typical: { by: '1h' },
      momentary: true,
      onStart: ({ by }) => this.set(Math.max(0, this.now() + by)),
    });
    owner.addFault('clock-drift', {
      about: 'The real-time clock runs fast, or slow if negative',
      kind: 'clock',
      args: {
        ppm: noted(bounded(i32, { min: -MOST_DRIFT_PPM, max: MOST_DRIFT_PPM }), { default: '50' }),
      },
      onStart: ({ ppm }) => this.setDrift(ppm),
      onEnd: () => this.setDrift(0),
    });
    owner.addFault('clock-upset', {
      about: 'One bit flips in the real-time clock’s count of seconds',
      kind: 'upset',
      args: { bit: noted(bounded(u8, { min: 0, max: 30 }), { default: '0' }) },
      momentary: true,
      onStart: ({ bit }) => {
        const isSet = (Math.floor(toSeconds(this.now())) >>> bit) & 1;
        this.set(this.now() + seconds(isSet ? -(2 ** bit) : 2 ** bit));
      },
    });
  }

  /** Its seconds in a true one. */
  get pace(): number {
    return this.rate * (1 + this.driftPpm / 1e6);
  }

  now(): UnixTime {
    const elapsed = Math.floor((this.timeline.now - this.setAt) * this.rate);
    return this.setTo + elapsed + Math.floor((elapsed * this.driftPpm) / 1e6);
  }

  set(time: UnixTime): void {
    this.setTo = time;
    this.setAt = this.timeline.now;
    this.jumped.publish();
  }

  /** For one that firmware clocks and divides itself. 0 stops it. */
  setRate(rate: number): void {
    if (rate === this.rate) return;
    [this.setTo, this.setAt, this.rate] = [this.now(), this.timeline.now, rate];
  }

  port(life: Life): RealTimeClock {
    return {
      now: () => this.now(),
      set: (time) => {
        if (!life.isOver) this.set(time);
      },
    };
  }

  private setDrift(ppm: number): void {
    this.set(this.now());
    this.driftPpm = ppm;
  }
}
