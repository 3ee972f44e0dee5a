import { type Microseconds, ms, seconds, toSeconds } from '../../core/index.js';

const CRYSTAL_HZ = { fast: 8_000_000, slow: 32_768 };
/** Each of the MSP430's clocks has these, and a timer has them again at its input. */
const DIVIDERS = [1, 2, 4, 8];
const WATCHDOG_COUNTS = [64, 512, 8192, 32_768];
const MOST_TIMER_COUNTS = 2 ** 16;

interface TimerSetting {
  /** All that lies between the crystal and the counter. */
  readonly divider: number;
  readonly counts: number;
  readonly period: Microseconds;
}

/** The finest setting of a 16-bit timer on the fast crystal that gives exactly this period. */
export function timerSetting(period: Microseconds): TimerSetting {
  const cycles = (period * CRYSTAL_HZ.fast) / seconds(1);
  const divider = DIVIDERS.flatMap((clock) => DIVIDERS.map((input) => clock * input))
    .sort((left, right) => left - right)
    .find((each) => cycles % each === 0 && cycles / each <= MOST_TIMER_COUNTS);
  if (divider === undefined) throw new RangeError(`No timer setting gives ${toSeconds(period)} s`);
  return { divider, counts: cycles / divider, period };
}

/** The shortest setting of the watchdog on the slow crystal that waits at least this long. */
export function watchdogSetting(least: Microseconds): TimerSetting {
  const [setting] = DIVIDERS.flatMap((divider) =>
    WATCHDOG_COUNTS.map((counts) => {
      return { divider, counts, period: seconds((divider * counts) / CRYSTAL_HZ.slow) };
    }),
  )
    .filter(({ period }) => period >= least)
    .sort((left, right) => left.period - right.period);
  if (!setting) throw new RangeError(`No watchdog setting waits ${toSeconds(least)} s`);
  return setting;
}

export const TICK = timerSetting(ms(100));
export const HALF_LOOP: Microseconds = 10 * TICK.period;
export const LOOP: Microseconds = 2 * HALF_LOOP;
/** It must outlast the two loops after which a held bus is noticed. */
export const WATCHDOG = watchdogSetting(3 * LOOP);
/** The I²C clock is high for 40 cycles of the fast crystal, and low for 40. */
export const I2C_CLOCK_HZ = CRYSTAL_HZ.fast / 80;
