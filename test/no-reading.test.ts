import { describe, expect, test } from 'vitest';
import { fromHex, toHex } from '../src/core/bytes.js';
import { bounded, calibrated, decode, encode, i16, toRaw, u8 } from '../src/core/layout/index.js';
import { ParameterSlot } from '../src/flight/kernel/parameters.js';
import { Archive } from '../src/host/archive/archive.js';
import { Recorder } from '../src/host/archive/recorder.js';
import { fdirBench, simulate } from '../src/index.js';
import { BUILT_IN } from '../src/missions/built-in.js';
import { inMorse } from '../src/missions/estcube-1/cdhs/flight/morse-digits.js';
import { morseBeacon, readMorseBeacon } from '../src/upsat-bus/dialect/morse-beacon.js';
import { WOD_SCALES } from '../src/upsat-bus/dialect/wod.js';
import { defineDictionary } from '../src/protocol/dictionary.js';
import { temporaryFolder } from './support/cli.js';
import { withPorts } from './support/declared.js';
import { ask, listen, refusals, valuesOf } from './support/rig.js';
import { exported } from './support/stored.js';

const parameterOf = (type, more) =>
  defineDictionary({
    apid: 1,
    parameters: { level: { id: 0, type, about: '', ...more } },
  }).parameters.get('level');
const hexOf = (type, value) => toHex(encode(type, toRaw(type, value)));

describe('a calibrated parameter', () => {
  test.each([
    [i16, '8000', -1e9, '8001'],
    [u8, 'ff', 1e9, 'fe'],
  ])('has a count for no reading, which no reading takes', (raw, none, extreme, saturated) => {
    const { type } = parameterOf(calibrated(raw, { countsPerUnit: 100 }));
    expect([hexOf(type, NaN), hexOf(type, extreme)]).toEqual([none, saturated]);
    expect(decode(type, fromHex(none)).value).toBeNaN();
  });

  test('keeps its bounds, starts with no reading, and cannot be commanded to it', () => {
    const type = bounded(calibrated(i16, { countsPerUnit: 10 }), { min: 1, max: 2 });
    const slot = new ParameterSlot(parameterOf(type, { writable: true }));
    expect([slot.raw, slot.command(NaN)]).toEqual([NaN, 'bad-data']);
    expect(decode(slot.rawLayout, fromHex('0015')).ok).toBe(false);
    expect(() => encode(slot.rawLayout, 3)).toThrow('outside 1 to 2');
  });

  test.each([...BUILT_IN])('of %s keeps NaN on board and on the wire', async (_, load) => {
    const { dictionaries } = (await load()).createProtocol();
    const all = dictionaries.flatMap(({ parameters }) => [...parameters.values()]);
    const measures = all.filter(({ type }) => type.calibration);
    expect(measures.length).toBeGreaterThan(0);
    for (const { name, type } of measures) {
      expect(toRaw(type, NaN), name).toBeNaN();
      const back = (value) => decode(type, encode(type, toRaw(type, value))).value;
      expect([back(-Infinity), back(0), back(Infinity)].some(Number.isNaN), name).toBe(false);
      if (type.calibration.noReading !== 'none') expect(back(NaN), name).toBeNaN();
    }
  });

  test('of UPSat sends an unknown temperature as 1, and its coldest still as 0', () => {
    const hexes = [NaN, -15, -14.75].map((celsius) => hexOf(WOD_SCALES.celsius, celsius));
    expect(hexes).toEqual(['01', '00', '02']);
  });

  test('of UPSat sends an unknown battery current as 1, and keeps both ends of the scale', () => {
    const { batteryAmps } = WOD_SCALES;
    const hexes = [NaN, -5, -0.992, 0, 5].map((amps) => hexOf(batteryAmps, amps));
    expect(hexes).toEqual(['01', '00', '02', '7f', 'ff']);
    expect(hexes.slice(0, 2).map((hex) => decode(batteryAmps, fromHex(hex)).value)).toEqual([
      NaN,
      -1,
    ]);
  });
});

test('UPSat’s Morse beacon tells an unknown temperature from the coldest', () => {
  const rest = { uptimeHours: 0, uptimeMinutes: 0, sendFailures: 0, receiveFailures: 0 };
  const textOf = (celsius) =>
    morseBeacon({ voltsRaw: 1, ampsRaw: 1, celsius, lastError: 0, ...rest });
  expect([textOf(NaN), textOf(-15)]).toEqual(['UPSAT000AAAZ', 'UPSAT00AAAAZ']);
  expect(readMorseBeacon(textOf(NaN))).toMatchObject({
    batteryMillivolts: 'unknown',
    batteryMilliamps: 'unknown',
    celsius: 'unknown',
  });
});

test('ESTCube-1’s Morse beacon keeps its length with no reading, and gives no voltage', () => {
  expect([inMorse(0xc1, 2), inMorse(NaN, 2)]).toEqual(['CW', 'FF']);
});

test('no reading goes from on board over the wire into the archive, and out by export csv', async () => {
  let isBlind = false;
  const fading = () => ({ dieTemperature: { read: () => (isBlind ? NaN : 25) } });
  const sat = await simulate(withPorts(fdirBench, 'obc', fading));
  const folder = temporaryFolder();
  const recorder = new Recorder(sat, Archive.open(folder));
  for (isBlind of [false, true, false]) sat.run('3s');
  recorder.close();
  const [heading, ...rows] = exported(folder, 'parameters', '--parameter', 'tMcu')
    .stdout.trim()
    .split(/\r?\n/);
  const cells = rows.map((row) => row.split(',')[1]);
  expect(heading).toContain('tMcu');
  expect(cells.filter((cell, index) => cell !== cells[index - 1])).toEqual(['25', 'NaN', '25']);
});

test('without its sensor, tMcu is no reading in votes, monitors, statistics and reports', async () => {
  const blind = () => ({ dieTemperature: { read: () => NaN } });
  const sat = await simulate(withPorts(fdirBench, 'obc', blind));
  const heard = listen(sat);
  sat.run('1s');
  // The lowest count is a limit like any other, though as a reading it stands for none.
  const check = { type: 'limit', low: -327.68, high: -10 };
  const monitor = { monitorId: 99, parameterId: 'tMcu', interval: '1s', repetitions: 1, check };
  expect(refusals(sat, 'addMonitors', { monitors: [monitor] })).toEqual([]);
  ask(sat, 'enableMonitors', { monitorIds: [99] });
  ask(sat, 'defineStatistics', { definitions: [{ parameterId: 'tMcu', interval: '1s' }] });
  ask(sat, 'setParameters', { parameters: [{ parameterId: 't2Status', value: 'DISABLED' }] });
  sat.run('5s');
  expect(sat.ground.value('tMcu')).toBeNaN();
  expect(sat.ground.value('tMedian')).toBe(sat.ground.value('t1'));
  expect(ask(sat, 'reportStatistics')[0].parameters).toEqual([]);
  const transitions = valuesOf(heard, 'transitions').flatMap((each) => each.transitions);
  expect(transitions.filter(({ monitorId }) => monitorId === 99)).toMatchObject([
    { to: 'invalid', evidence: { value: 'NaN' } },
  ]);
});
