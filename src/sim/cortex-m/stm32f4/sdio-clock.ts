import { type Microseconds, seconds } from '../../../core/time.js';
import type { Alarm } from '../chip-clock.js';
import type { Socket } from '../peripheral.js';

/** The next step of one of SDIO's two state machines. They move by SDIO_CK, and stand while it does. */
export class ClockedStep {
  private readonly alarm: Alarm;
  private next: { readonly clocks: number; readonly act: () => void } | undefined;
  /** So that what the card answers to a step that has been given up is dropped. */
  private turn = 0;

  constructor(
    private readonly socket: Socket,
    private readonly hz: () => number,
  ) {
    this.alarm = socket.alarm(() => {
      const { next } = this;
      this.next = undefined;
      next?.act();
    });
  }

  clocksIn(duration: Microseconds): number {
    return (duration * this.hz()) / seconds(1);
  }

  after(clocks: number, act: () => void): void {
    this.cancel();
    this.next = { clocks, act };
    this.resume();
  }

  /** `act` may speak to the card. */
  outside(act: () => void): void {
    this.cancel();
    const { turn } = this;
    this.socket.outside(() => turn === this.turn && act());
  }

  /** The clock may run again. */
  resume(): void {
    const hz = this.hz();
    if (this.next && !this.alarm.isSet && hz > 0)
      this.alarm.set(this.socket.now + (seconds(1) * this.next.clocks) / hz);
  }

  cancel(): void {
    this.turn++;
    this.next = undefined;
    this.alarm.set(Infinity);
  }
}
