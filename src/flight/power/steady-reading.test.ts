import { expect, test } from 'vitest';
import { steadyBatteryVolts } from './steady-reading.js';

function believed(readings: readonly number[]): number[] {
  const volts = steadyBatteryVolts(1);
  return readings.map((each) => volts.update(each));
}

test('a voltage that moves steadily is believed at once', () => {
  expect(believed([3.7, 3.6, 3.5, 3.4])).toEqual([3.7, 3.6, 3.5, 3.4]);
});

test('a jump is believed only when three readings agree on it', () => {
  expect(believed([4, 3, 3, 4, 3, 3.5, 3, 3.01, 3.02])).toEqual([4, 4, 4, 4, 4, 4, 4, 4, 3.02]);
});

test.each([0, 5, NaN])('%d V is no reading, and keeps no low voltage in force', (wrong) => {
  expect(believed([3, wrong, wrong, wrong, wrong, 3.1])).toEqual([3, 3, 3, 3.95, 3.95, 3.1]);
});
