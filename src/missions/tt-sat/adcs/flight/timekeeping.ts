import { clamp } from '../../../../astro/index.js';
import {
  days,
  type Microseconds,
  minutes,
  parseUtc,
  seconds,
  toSeconds,
  type UnixTime,
} from '../../../../core/index.js';
import {
  deferredUart,
  GpsDriver,
  mapPair,
  type Navigator,
  type RedundantPair,
  type Uart,
} from '../../../../flight/index.js';
import { GPS_EPOCH } from '../../../../protocol/index.js';
import {
  APP,
  GPS_STATUS,
  i32le,
  serveTime,
  type UpsatNode,
  timeService,
  toCalendar,
} from '../../../../upsat-bus/flight/index.js';
import type { AdcsBoard, AdcsNode } from './board.js';
import { AGREEMENT, ClockCheck } from './clock-check.js';

/** The year before the original was built. */
const EARLIEST = parseUtc('2020-01-01');
/** The receiver is off in between, since it takes an eighth of all power. */
const FIX_PERIOD = minutes(10);
const OBC_PERIOD = seconds(30);
/** Flown in 3 s. The orbit is a clock too: a wrong time puts the satellite somewhere else. */
const MOST_MISS_KM = 22;
const WEEK = days(7);

/** The GPS receivers, and the node's clock against theirs and the OBC's. */
export class Timekeeping {
  private readonly check: ClockCheck;
  private nextFixAt: Microseconds = 0;

  constructor(
    private readonly node: AdcsNode,
    private readonly subsystem: UpsatNode,
    board: AdcsBoard,
    private readonly receivers: RedundantPair<Uart>,
    navigator: Navigator,
  ) {
    const check = (this.check = new ClockCheck(node));
    mapPair(board.sensors.gps, (uart, index) => {
      const driver = new GpsDriver(deferredUart(node, 'gps', uart), EARLIEST);
      driver.times.subscribe((time) => {
        const fitsOrbit = !!driver.below && navigator.missKm(driver.below, time) < MOST_MISS_KM;
        if (check.hearGps(index, time, fitsOrbit)) this.takeFix(driver, time);
      });
    });

    serveTime(subsystem);
    subsystem.onReport(APP.obc, timeService.time, ({ time }) => {
      check.hearObc(time);
      this.correctObc();
    });
    subsystem.every(
      'time',
      OBC_PERIOD,
      () => void subsystem.command(APP.obc, timeService.reportTime, {}),
      seconds(1),
    );
  }

  powerGps(isAllowed: boolean): void {
    const isOn = isAllowed && this.node.now() >= this.nextFixAt;
    this.receivers.setWanted(isOn);
    this.node.parameters.gpsStatus.raw = isOn ? GPS_STATUS.searching : GPS_STATUS.off;
  }

  correctClock(): void {
    const step = this.check.correct();
    if (Math.abs(step) > AGREEMENT)
      this.node.raise('clockCorrected', { by: clamp(Math.round(toSeconds(step)), i32le.max) });
  }

  private correctObc(): void {
    const right = this.check.correctionForObc;
    if (right !== undefined) this.subsystem.command(APP.obc, timeService.setUtc, toCalendar(right));
  }

  private takeFix({ place, damaged }: GpsDriver, time: UnixTime): void {
    const { parameters } = this.node;
    const elapsed = GPS_EPOCH.fromUnix(time);
    // Now, and not at the OBC's next word, since this node's own clock is about to step.
    this.correctObc();
    this.receivers.noteGood();
    this.nextFixAt = this.node.now() + FIX_PERIOD;
    parameters.gpsWeek.set(Math.floor(elapsed / WEEK));
    parameters.gpsSeconds.set(toSeconds(elapsed % WEEK));
    parameters.gpsDamaged.set(damaged);
    parameters.latitude.set(place?.latitudeDeg ?? NaN);
    parameters.longitude.set(place?.longitudeDeg ?? NaN);
    parameters.height.set(place?.heightKm ?? NaN);
  }
}
