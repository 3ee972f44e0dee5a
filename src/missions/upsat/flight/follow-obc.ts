import { type Microseconds, ms, seconds, Topic } from '../../../core/index.js';
import {
  APP,
  DEADLINE,
  IDLE_TIME,
  type UpsatNode,
  timeService,
} from '../../../upsat-bus/flight/index.js';

const RETRY_PERIOD = seconds(5);
const REFRESH_PERIOD = { least: ms(500), most: seconds(40) };
/** Two clocks may part by so much between two answers. The answer itself takes up to a second. */
const MOST_PARTING = ms(150);
/** Less than this is the time that the answer took. */
const NOTICEABLE = ms(60);
/** A jump is no rate, and no oscillator that still runs is further off. */
const FASTEST_RATE = 0.2;
/** What is left of the worst rate at each answer, so that a jump is forgotten and a drift is not. */
const MEMORY = 0.98;

/**
 * Asks the OBC for the time after each boot, and again every 40 s, or sooner the faster the two clocks
 * part. Its task is `time`. The topic tells of each answer that showed them apart.
 */
export function followObcTime(subsystem: UpsatNode): Topic {
  const { node } = subsystem;
  const { realTimeClock } = node.board;
  const parted = new Topic();
  let answeredAt: Microseconds = -Infinity;
  let dueAt: Microseconds = 0;
  let rate = 0;
  const task = node.onDemand({ name: 'time', deadline: DEADLINE }, () => {
    if (node.now() >= dueAt) {
      subsystem.command(APP.obc, timeService.reportTime, {});
      dueAt = node.now() + RETRY_PERIOD;
    }
    task.runAt(dueAt);
  });
  task.runAt(IDLE_TIME);
  subsystem.onReport(APP.obc, timeService.time, ({ time }) => {
    const error = Math.abs(time - realTimeClock.now());
    const measured = error > NOTICEABLE ? error / (node.now() - answeredAt) : 0;
    rate = Math.max(MEMORY * rate, Math.min(FASTEST_RATE, measured));
    const { least, most } = REFRESH_PERIOD;
    answeredAt = node.now();
    dueAt = answeredAt + Math.min(most, Math.max(least, Math.round(MOST_PARTING / rate)));
    task.runAt(dueAt);
    realTimeClock.set(time);
    if (measured > 0) parted.publish();
  });
  return parted;
}
