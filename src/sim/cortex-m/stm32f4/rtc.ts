import { hours, type Microseconds, nextMultiple, seconds } from '../../../core/time.js';
import type { UnixTime } from '../../../core/utc.js';
import type { Alarm } from '../chip-clock.js';
import type { Word } from '../fields.js';
import type { Model, Socket } from '../peripheral.js';
import { holding, type Register } from '../register-block.js';
import {
  nextMatch,
  type Reading,
  readingAt,
  RTC_EPOCH,
  timeOf,
  weekdayLeadOf,
} from './rtc-calendar.js';
import { FASTEST_RATE, RtcDomain } from './rtc-domain.js';

const [INITS, RSF, INITF, INIT, ALRAF, ALRBF, WUTF] = [16, 32, 64, 0x80, 0x100, 0x200, 0x400];
const KEYS = [0xca, 0x53];
const WRITABLE = { tr: 0x7f_7f7f, dr: 0xff_ff3f };
/** With several chips the calendar moves in steps, and is not asked more often than this. */
const SHORTEST_WAIT: Microseconds = 20;

/**
 * The real-time clock. Its date is the node's calendar, which it sets, paces and stops. It raises the
 * nets EXTI17 for an alarm and EXTI22 for a wake-up.
 */
export class Rtc implements Model {
  readonly registers: Record<number, Register>;
  private readonly kept: { domain?: RtcDomain };
  private readonly due: Alarm;
  /** Rings when `shown` is out of date, so that TR and DR are steady until then. */
  private readonly stale: Alarm;
  private domain: RtcDomain;
  private shown: Reading | undefined;
  /** A read of SSR or TR holds TR and DR until DR is read. */
  private held: Reading | undefined;
  /** Present in initialisation mode. */
  private staged: Reading | undefined;
  private asksInit = false;

  constructor(private readonly socket: Socket) {
    const launch = socket.kept('RTC_LAUNCH', 'flash', () => ({ isPast: false }));
    this.kept = socket.kept('RTC', 'backup', () => ({}));
    this.due = socket.alarm(() => this.update());
    this.stale = socket.alarm(() => (this.shown = undefined));
    this.domain =
      this.kept.domain ?? this.newDomain(!launch.isPast && socket.net('COIN_CELL').value > 0);
    launch.isPast = true;
    this.registers = this.listRegisters();
    socket.listen(socket.net('RTC_CLOCK').changed, () => this.update());
    socket.listen(socket.net('BACKUP_RESET').changed, (isHigh) => {
      if (!isHigh) return;
      [this.staged, this.held, this.asksInit] = [undefined, undefined, false];
      // Drivers reset the domain as they first choose its clock, which was done on the ground.
      this.domain = this.newDomain(this.domain.isAsLaunched);
      this.update();
    });
    socket.listen(socket.calendar.jumped, () => {
      this.shown = undefined;
      // An alarm whose time is jumped over does not ring.
      for (const alarm of this.domain.alarms) alarm.dueAt = Infinity;
      // A drift begins only after this.
      this.due.set(socket.now);
    });
    this.update();
  }

  end(): void {
    const { socket } = this;
    this.asksInit = false;
    // Only the slow crystal runs on through a reset.
    this.update(socket.net('RTC_CLOCK').value === socket.net('LSE').value ? this.hz : 0);
  }

  private get hz(): number {
    return this.socket.net('RTC_CLOCK').value;
  }

  private get reading(): Reading {
    if (this.staged) return this.staged;
    if (this.shown) return this.shown;
    const now = this.socket.calendar.now();
    this.stale.set(this.whenIs(nextMultiple(now, seconds(1))));
    return (this.shown = readingAt(now, this.domain));
  }

  private newDomain(isAsLaunched: boolean): RtcDomain {
    if (!isAsLaunched) this.socket.calendar.set(RTC_EPOCH);
    return (this.kept.domain = new RtcDomain(isAsLaunched));
  }

  private listRegisters(): Record<number, Register> {
    const { socket } = this;
    const isOpen = (): boolean => socket.net('DBP').value === 1;
    const isUnlocked = (): boolean => isOpen() && this.domain.keys === KEYS.length;
    const inInit = (): boolean => isUnlocked() && this.staged !== undefined;
    const unlessOn = (bit: number) => (): boolean =>
      inInit() || (isUnlocked() && !(this.domain.cr.value & bit));
    const stored = (wordOf: (domain: RtcDomain) => Word | undefined, may = isOpen): Register => ({
      read: () => wordOf(this.domain)?.value ?? 0,
      write: (value, mask) => {
        if (!may()) return;
        wordOf(this.domain)?.write(value, mask);
        this.configure();
      },
    });
    const calendar = (name: keyof Reading): Register => ({
      ...holding(
        () => this.reading[name],
        (value) => inInit() && (this.staged = { ...this.reading, [name]: value }),
        WRITABLE[name],
      ),
      read: () => this.readShadows(name === 'tr')[name],
      isSteady: () => this.held === undefined || this.held === this.shown,
    });
    const lacking = (what: string): Register => ({ write: (value) => value && socket.lack(what) });
    const registers: Record<number, Register> = {
      0x00: calendar('tr'),
      0x04: calendar('dr'),
      0x08: stored(({ cr }) => cr, isUnlocked),
      0x0c: {
        read: () => this.readIsr(),
        write: (value, mask) => {
          if (isOpen()) this.domain.flags &= value | ~mask;
          if (isUnlocked() && mask & INIT) this.asksInit = (value & INIT) !== 0;
          this.update();
        },
      },
      0x10: stored(({ prer }) => prer, inInit),
      0x14: stored(({ wutr }) => wutr, unlessOn(WUTF)),
      0x18: lacking('coarse calibration'),
      0x24: { write: (value) => isOpen() && this.writeKey(value & 0xff) },
      0x28: { read: () => this.readSubseconds(), isSteady: false },
      0x2c: lacking('the shift'),
      0x3c: stored(({ calr }) => calr, isUnlocked),
      0x40: stored(({ tafcr }) => tafcr),
    };
    // The enables of CR stand where their flags do in ISR.
    [ALRAF, ALRBF].forEach((bit, at) => {
      registers[0x1c + 4 * at] = stored(({ alarms }) => alarms[at]?.setting, unlessOn(bit));
      registers[0x44 + 4 * at] = stored(({ alarms }) => alarms[at]?.subseconds, unlessOn(bit));
    });
    this.domain.backups.forEach(
      (_, at) => (registers[0x50 + 4 * at] = stored(({ backups }) => backups[at])),
    );
    return registers;
  }

  private writeKey(key: number): void {
    const { domain } = this;
    domain.keys = key === KEYS[domain.keys] ? domain.keys + 1 : Number(key === KEYS[0]);
  }

  private readShadows(holds: boolean): Reading {
    const reading = this.staged ?? this.held ?? this.reading;
    this.held = holds && !this.staged && !this.domain.cr.BYPSHAD ? reading : undefined;
    return reading;
  }

  private readSubseconds(): number {
    const { PREDIV_S } = this.domain.prer;
    const now = this.socket.calendar.now();
    // The second must be that of this very instant.
    this.shown = undefined;
    this.readShadows(true);
    return PREDIV_S - Math.floor(((now % seconds(1)) * (PREDIV_S + 1)) / seconds(1));
  }

  /** What a real one does within two cycles of its clock, this does at once. */
  private readIsr(): number {
    const { cr, flags } = this.domain;
    const mode = this.staged ? INITF : this.hz > 0 ? RSF : 0;
    const writable = (~cr.value >> 8) & 7;
    return flags | mode | writable | (this.asksInit ? INIT : 0) | (this.reading.dr >> 16 && INITS);
  }

  private configure(): void {
    const { domain, socket } = this;
    const { cr, tafcr, alarms } = domain;
    if (cr.TSE | cr.REFCKON | cr.DCE | cr.OSEL | cr.COE | (tafcr.value & 9))
      socket.lack('the time stamp, tamper, reference and output pins');
    if (alarms.some(({ subseconds }) => (subseconds.value >> 24) & 15))
      socket.lack('an alarm within a second');
    if (cr.ADD1H !== cr.SUB1H)
      socket.calendar.set(Math.max(0, socket.calendar.now() + hours(cr.ADD1H - cr.SUB1H)));
    cr.ADD1H = cr.SUB1H = 0;
    this.update();
  }

  private followInit(hz: number): void {
    const { staged, domain } = this;
    if (this.asksInit && hz > 0) this.staged = this.reading;
    if (this.asksInit || !staged) return;
    const time = timeOf(staged, domain.hasTwelveHours);
    domain.weekdayLead = weekdayLeadOf(time, (staged.dr >> 13) & 7);
    this.staged = this.held = undefined;
    this.socket.calendar.set(time);
  }

  private whenIs(time: UnixTime): Microseconds {
    const { calendar, now } = this.socket;
    return now + Math.max(SHORTEST_WAIT, (time - calendar.now()) / calendar.pace() + 1);
  }

  private update(hz = this.hz): void {
    const { domain, socket } = this;
    this.followInit(hz);
    domain.isAsLaunched &&= hz === 0;
    const rate = this.staged ? 0 : Math.min(FASTEST_RATE, domain.rateAt(hz));
    if (rate === FASTEST_RATE) socket.lack('so fast a calendar');
    if (!domain.isAsLaunched) socket.calendar.setRate(rate);
    this.shown = undefined;
    this.due.set(Math.min(this.ringAlarms(), this.wakeUp(hz, rate)));
    const raised = domain.flags & (domain.cr.IE << 8);
    socket.net('EXTI17').set(Number((raised & (ALRAF | ALRBF)) !== 0));
    socket.net('EXTI22').set(Number((raised & WUTF) !== 0));
    socket.net('RTC_WAKES').set(Number(raised !== 0));
  }

  /** This and the next give when they are to be called again. A flag that is set needs no call. */
  private ringAlarms(): Microseconds {
    const { domain } = this;
    const times = domain.alarms.map((alarm, index) => {
      const flag = ALRAF << index;
      const now = this.socket.calendar.now();
      if (alarm.dueAt <= now) domain.flags |= flag;
      const waits = (domain.cr.value & ~domain.flags & flag) !== 0;
      alarm.dueAt = waits ? nextMatch(alarm.setting.value, now, domain) : Infinity;
      return this.whenIs(alarm.dueAt);
    });
    return Math.min(...times);
  }

  private wakeUp(hz: number, rate: number): Microseconds {
    const { domain } = this;
    const { now } = this.socket;
    const { WUCKSEL, WUTE } = domain.cr;
    const count = domain.wutr.value + 1 + (WUCKSEL >= 6 ? 0x1_0000 : 0);
    const period = seconds(count) / (WUTE * (WUCKSEL < 4 ? hz / (16 >> WUCKSEL) : rate));
    if (period !== domain.wakePeriod) [domain.wakePeriod, domain.wakesAt] = [period, now + period];
    if (domain.wakesAt <= now) {
      domain.wakesAt += period * (1 + Math.floor((now - domain.wakesAt) / period));
      if (domain.awaitsWakeUp) domain.flags |= WUTF;
    }
    domain.awaitsWakeUp = !(domain.flags & WUTF);
    return domain.awaitsWakeUp ? domain.wakesAt : Infinity;
  }
}
