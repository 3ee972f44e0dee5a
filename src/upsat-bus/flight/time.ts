import { type Sequence, sleep } from '../../core/sequence.js';
import { type Microseconds, ms, nextMultiple, seconds } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import type { UnixTime } from '../../core/utc.js';
import { APP } from '../dialect/ids.js';
import { fromQb50Seconds, qb50Seconds, u32le } from '../dialect/numbers.js';
import { fromCalendar, timeService, toCalendar } from '../dialect/time.js';
import type { Ending, UpsatRequest } from './request.js';
import type { UpsatNode } from './upsat-node.js';

const CLOCK_CHECK_PERIOD = seconds(30);
/** A slow clock has not quite reached the second that was waited for. */
const MOST_SHORTFALL = ms(100);

interface ClockStep {
  readonly source: number;
  readonly by: Microseconds;
}

/** No packet can tell a time outside 2000 to 2136, so such a clock starts again from 2000, as if unset. */
export function keepClockInRange(subsystem: UpsatNode): void {
  const clock = subsystem.node.board.realTimeClock;
  const [first, last] = [fromQb50Seconds(0), fromQb50Seconds(u32le.max)];
  subsystem.every('idle', CLOCK_CHECK_PERIOD, () => {
    if (clock.now() < first || clock.now() > last) clock.set(first);
  });
}

/** Service 9. The topic tells of each command that has set the clock. */
export function serveTime(subsystem: UpsatNode): Topic<ClockStep> {
  const clock = subsystem.node.board.realTimeClock;
  const stepped = new Topic<ClockStep>();
  const set = (time: UnixTime | undefined, { source }: UpsatRequest): Ending => {
    if (time === undefined) return 'data';
    const by = time - clock.now();
    clock.set(time);
    stepped.publish({ source, by });
    return undefined;
  };
  const tell = (request: UpsatRequest, time: UnixTime = clock.now()): void =>
    request.reply(timeService.time, { time: fromQb50Seconds(qb50Seconds(time)) });
  // The report holds whole seconds, so a node that sets its clock by it is told as one begins.
  function* tellOnTheSecond(request: UpsatRequest): Sequence {
    yield* sleep(nextMultiple(clock.now(), seconds(1)) - clock.now());
    tell(request, clock.now() + MOST_SHORTFALL);
  }
  subsystem.serve(timeService, {
    setUtc: (date, request) => set(fromCalendar(date), request),
    setTime: ({ time }, request) => set(time, request),
    reportUtc: (_, request) => request.reply(timeService.utc, toCalendar(clock.now())),
    reportTime: (_, request) =>
      request.source === APP.adcs ? tellOnTheSecond(request) : tell(request),
  });
  return stepped;
}
