import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fromHex } from '../../src/core/bytes.js';
import { parseWodFrame } from '../../src/upsat-bus/dialect/wod-frame.js';
import { formatAddress, parseAx25 } from '../../src/protocol/radio/ax25.js';
import { flatsat, temporaryFolder } from '../support/cli.js';
import { framesIn } from '../support/direwolf.js';
import { morseIn } from '../support/multimon.js';

test('UP-11 multimon-ng reads the Morse beacon', () => {
  const path = join(temporaryFolder(), 'morse.wav');
  const { stdout } = flatsat(['export', 'morse', 'upsat', '--out', path]);
  const text = morseIn(path, 20);
  expect(text).toMatch(/^UPSAT[A-Z]{7}$/);
  expect(stdout).toContain(text);
});

test('UP-09 Direwolf reads the WOD frame of a pass', () => {
  const path = join(temporaryFolder(), 'pass.wav');
  const pass = ['--start', '2027-01-01T11:55:00Z', '--for', '90s'];
  expect(flatsat(['export', 'wav', 'upsat', ...pass, '--out', path]).status).toBe(0);
  const frames = framesIn(path).map((hex) => parseAx25(fromHex(hex)));
  const wod = frames.find(({ destination }) => formatAddress(destination) === 'GND-14');
  expect(formatAddress(wod.source)).toBe('ON02GR');
  const { sets } = parseWodFrame(wod.info);
  expect(sets).toHaveLength(32);
  expect(sets[0].batteryVolts).toBeGreaterThan(11);
});
