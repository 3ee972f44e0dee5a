import { encode, list, type Microseconds, minutes, record } from '../../../core/index.js';
import type { World } from '../../../sim/index.js';
import { BATTERY, EPS, SDM } from '../frames.js';

// The subsystems' own data is not public. These counts are of the size of those in real frames, and
// follow day and night, so that plots move. They are no physical model.

const ORBIT = minutes(97);
const DAY_SHARE = 0.64;
const REFRESH = minutes(1);
const [eps, batteries, sdm] = [record(EPS), list(2, BATTERY), record(SDM)];

const phaseAt = (now: Microseconds): number => (now % ORBIT) / ORBIT;
/** 0 at night, and up to 1 at noon. */
const lightAt = (phase: number): number => Math.max(0, 1 - ((2 * phase) / DAY_SHARE - 1) ** 2);
/** From 0 at dawn to 1 at dusk, and back. */
const warmthAt = (phase: number): number =>
  phase < DAY_SHARE ? phase / DAY_SHARE : (1 - phase) / (1 - DAY_SHARE);
const scaled = (share: number, low: number, high: number): number =>
  Math.round(low + share * (high - low));
const eight = (value: (index: number) => number): number[] =>
  Array.from({ length: 8 }, (_, index) => value(index));

/** The inside of the satellite. */
export const celsiusAt = (now: Microseconds): number => 5 + 20 * warmthAt(phaseAt(now));

type Report = () => Uint8Array;

function slowly(world: World, make: (light: number, warmth: number) => Uint8Array): Report {
  let bytes: Uint8Array | undefined;
  let staleAt: Microseconds = 0;
  return () => {
    if (bytes && world.now < staleAt) return bytes;
    const phase = phaseAt(world.now);
    staleAt = world.now + REFRESH;
    return (bytes = make(lightAt(phase), warmthAt(phase)));
  };
}

export const epsReport = (world: World): Report =>
  slowly(world, (light, warmth) =>
    encode(eps, {
      busCurrent: 550,
      busVoltage: 3564,
      variableBusVoltage: scaled(warmth, 222, 232),
      panelStatus: 0,
      panelCurrent: eight((panel) => scaled(light, 2, panel % 2 === 0 ? 80 : 16)),
      panelVoltage: eight(() => (light > 0 ? scaled(warmth, 162, 140) : 16)),
      panelTemp: eight((panel) => scaled(warmth, 112, 146) + panel),
      regulatorTemp: scaled(warmth, 118, 123),
    }),
  );

export const batteryReport = (world: World): Report =>
  slowly(world, (light, warmth) => {
    const [charge, discharge] = light > 0 ? [scaled(light, 10, 86), 1] : [0, 60];
    const [dod, voltage] = [scaled(warmth, 30, 0), scaled(warmth, 232, 246)];
    const cell = { dod, charge, discharge, voltage, temp: scaled(warmth, 50, 56) };
    return encode(batteries, [cell, cell]);
  });

export const sdmReport = (world: World): Report =>
  slowly(world, (light, warmth) =>
    encode(sdm, {
      sdmCurveId: Math.floor(world.now / REFRESH) % 14,
      sdmSpare: 0,
      sdmStatus: 3,
      sdmCurrent: eight((point) => scaled(light * (1 - (point / 7) ** 3), 0, 34_000)),
      sdmVoltage: eight((point) => scaled((Math.sign(light) * point) / 7, 1200, 58_000)),
      sdmTemp: [scaled(warmth, 60, 80), scaled(warmth, 58, 77)],
    }),
  );

export const thermometerReport = (world: World): Report =>
  slowly(world, (_, warmth) => Uint8Array.of(scaled(warmth, 90, 104)));

/** For a device of which only the number of bytes is known. */
export function countingReport(length: number): Report {
  const bytes = Uint8Array.from({ length }, (_, at) => at + 1);
  return () => bytes;
}
