import { hours, minutes } from '../../../../core/index.js';
import { type Board, isLow, KeptTimer } from '../../../../flight/index.js';

/** About two fifths and two thirds of its charge. */
const BAND_VOLTS = { low: 11, high: 11.7 };
/** For B-dot to take out what the wheel hands over as it runs down. */
const FIRST_TURN = minutes(30);
const TURN = minutes(6);
const PERIOD = hours(1);
/** Supervision has those before it. */
const TIMER_SLOT = 3;

/**
 * Gives the ADCS power only in turns, from when the battery is low until it has recovered. With the
 * ADCS always on, even B-dot leaves nothing to charge with. With it always off, a tumble would last.
 */
export class Ration {
  isBatteryLow: boolean;
  /** Since the battery was last found well. */
  private readonly timer: KeptTimer;

  constructor(board: Board) {
    this.timer = new KeptTimer(board, TIMER_SLOT);
    this.isBatteryLow = this.timer.elapsed > board.clock.now();
  }

  get allowsAdcs(): boolean {
    const { elapsed } = this.timer;
    return !this.isBatteryLow || elapsed < FIRST_TURN || elapsed % PERIOD < TURN;
  }

  update(batteryVolts: number): void {
    this.isBatteryLow = isLow(batteryVolts, BAND_VOLTS, this.isBatteryLow);
    if (this.isBatteryLow) this.timer.keep();
    else this.timer.restart();
  }
}
