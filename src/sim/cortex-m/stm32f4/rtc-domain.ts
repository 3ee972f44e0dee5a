import type { Microseconds } from '../../../core/time.js';
import { defineWord, Word } from '../fields.js';
import { type Format, RTC_EPOCH, weekdayLeadOf } from './rtc-calendar.js';

const Cr = defineWord({
  ...{ WUCKSEL: [0, 3], TSEDGE: 3, REFCKON: 4, BYPSHAD: 5, FMT: 6, DCE: 7, ALRAE: 8, ALRBE: 9 },
  ...{ WUTE: 10, TSE: 11, IE: [12, 4], ADD1H: 16, SUB1H: 17, BKP: 18, COSEL: 19, POL: 20 },
  ...{ OSEL: [21, 2], COE: 23 },
} as const);
const Prer = defineWord({ PREDIV_S: [0, 15], PREDIV_A: [16, 7] }, { reset: 0x7f_00ff });
const Calr = defineWord({ CALM: [0, 9], CALW: [13, 2], CALP: 15 });
/** Beyond this, the date would soon be too large for a number. */
export const FASTEST_RATE = 2048;
const THURSDAY = 4;

/** What the RTC keeps through resets, and with a coin cell through a loss of power. */
export class RtcDomain implements Format {
  readonly cr = new Cr();
  readonly prer = new Prer();
  readonly calr = new Calr();
  readonly wutr = new Word(undefined, 0xffff, 0xffff);
  readonly tafcr = new Word();
  readonly backups = Array.from({ length: 20 }, () => new Word());
  /** `dueAt` is by the calendar. */
  readonly alarms = [0, 1].map(() => ({
    setting: new Word(),
    subseconds: new Word(),
    dueAt: Infinity,
  }));
  /** By the chip's time. */
  wakesAt: Microseconds = Infinity;
  wakePeriod: Microseconds = Infinity;
  /** False while WUTF is set, so that a wake-up from then does not set it anew. */
  awaitsWakeUp = true;
  /** Those of ISR. */
  flags = 0;
  /** How many of the two keys WPR has had. */
  keys = 0;
  weekdayLead: number;

  /** While it `isAsLaunched`, it has the date that was set on the ground, and firmware has not yet started it. */
  constructor(public isAsLaunched: boolean) {
    this.weekdayLead = isAsLaunched ? weekdayLeadOf(0, THURSDAY) : weekdayLeadOf(RTC_EPOCH, 1);
  }

  get hasTwelveHours(): boolean {
    return this.cr.FMT === 1;
  }

  /** Its seconds in a true one. */
  rateAt(hz: number): number {
    const { prer, calr } = this;
    const calibration = 2 ** 20 / (2 ** 20 + calr.CALM - 512 * calr.CALP);
    return (hz * calibration) / ((prer.PREDIV_A + 1) * (prer.PREDIV_S + 1));
  }
}
