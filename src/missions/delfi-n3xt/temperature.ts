import { calibrated, noted, u8 } from '../../core/index.js';

const REFERENCE_VOLTS = 1.5;
const SENSOR = { voltsPerDegree: 0.00355, voltsAtZero: 0.986 };
const FULL_SCALE = 1023;
/** Ten bits are converted, and the top eight are sent. */
const COUNTS_PER_STEP = 4;
const COUNTS_PER_VOLT = FULL_SCALE / REFERENCE_VOLTS;

const clamped = (counts: number): number => Math.min(FULL_SCALE, Math.max(0, Math.round(counts)));

/** What the converter reads of a sensor that is `offsetCounts` off. */
export const countsAt = (celsius: number, offsetCounts: number): number =>
  clamped((SENSOR.voltsPerDegree * celsius + SENSOR.voltsAtZero) * COUNTS_PER_VOLT + offsetCounts);

/** The byte that is sent. */
export const temperatureByte = (counts: number, offsetCounts: number): number =>
  Math.floor(clamped(counts - offsetCounts) / COUNTS_PER_STEP);

/** The ground takes the middle of the four counts that a byte stands for. */
export const obcTemperature = noted(
  calibrated(u8, {
    countsPerUnit: (SENSOR.voltsPerDegree * COUNTS_PER_VOLT) / COUNTS_PER_STEP,
    offset:
      ((COUNTS_PER_STEP - 1) / 2 / COUNTS_PER_VOLT - SENSOR.voltsAtZero) / SENSOR.voltsPerDegree,
    // The converter always gives a count, and each byte is a temperature.
    noReading: 'none',
  }),
  { unit: '°C' },
);
