import { type Microseconds, seconds } from '../../../core/time.js';
import { APP } from '../dialect/ids.js';
import { timeService } from '../dialect/time.js';
import type { Subsystem } from './subsystem.js';

const RETRY_PERIOD = seconds(5);
/** Keeps two clocks within 500 ms if they part by 1 %, as one does whose crystal has failed. */
const REFRESH_PERIOD = seconds(40);

/** Asks the OBC for the time after each boot, and again every 40 s. Its task is `time`. */
export function followObcTime(subsystem: Subsystem): void {
  const { node } = subsystem;
  let answeredAt: Microseconds = -Infinity;
  subsystem.onReport(APP.obc, timeService.time, ({ time }) => {
    answeredAt = node.now();
    node.board.realTimeClock.set(time);
  });
  subsystem.every('time', RETRY_PERIOD, () => {
    if (node.now() - answeredAt >= REFRESH_PERIOD)
      subsystem.command(APP.obc, timeService.reportTime, {});
  });
}
