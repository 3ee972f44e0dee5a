import {
  days,
  type Microseconds,
  minutes,
  parseUtc,
  seconds,
  type Topic,
  toSeconds,
} from '../../../../core/index.js';
import { GpsDriver, Heartbeat, type Uart } from '../../../../flight/index.js';
import { GPS_EPOCH } from '../../../../protocol/index.js';
import {
  type AdcsNode,
  APP,
  GPS_STATUS,
  type UpsatNode,
  timeService,
  toCalendar,
} from '../../../../upsat-bus/flight/index.js';

/** The year before UPSat's launch. */
const EARLIEST = parseUtc('2016-01-01');
const WEEK = days(7);
const SILENT_AFTER = seconds(30);
const TELL_PERIOD = minutes(1);

interface GpsOptions {
  readonly uart: Uart;
  readonly isOn: () => boolean;
  /** The OBC is then told at the next fix, and not only at the next minute. */
  readonly clocksParted: Topic;
}

/** While the receiver is on, its fixes give the position, and set this clock and the OBC's. */
export function startGps(
  node: AdcsNode,
  subsystem: UpsatNode,
  { uart, isOn, clocksParted }: GpsOptions,
): void {
  const { parameters } = node;
  const driver = new GpsDriver(uart, EARLIEST);
  const heart = new Heartbeat(() => node.now());
  let sentences = 0;
  let toldAt: Microseconds = -Infinity;
  clocksParted.subscribe(() => (toldAt = -Infinity));
  driver.times.subscribe((time) => {
    const elapsed = GPS_EPOCH.fromUnix(time);
    parameters.gpsWeek.set(Math.floor(elapsed / WEEK));
    parameters.gpsSeconds.set(toSeconds(elapsed % WEEK));
    node.board.realTimeClock.set(time);
    // A fix comes as its second begins, so the whole seconds of TC[9,1] lose nothing.
    if (node.now() - toldAt < TELL_PERIOD) return;
    toldAt = node.now();
    subsystem.command(APP.obc, timeService.setUtc, toCalendar(time));
  });
  subsystem.every('gps', seconds(5), () => {
    if (!isOn() || driver.sentences !== sentences) heart.hear();
    sentences = driver.sentences;
    const { place } = driver;
    const heard = heart.silence > SILENT_AFTER ? 'silent' : place ? 'fixed' : 'searching';
    const status = isOn() ? heard : 'off';
    const fix = status === 'fixed' ? place : undefined;
    parameters.gpsStatus.set(GPS_STATUS[status]);
    parameters.gpsDamaged.set(driver.damaged);
    parameters.latitude.set(fix?.latitudeDeg ?? NaN);
    parameters.longitude.set(fix?.longitudeDeg ?? NaN);
    parameters.height.set(fix?.heightKm ?? NaN);
  });
}
