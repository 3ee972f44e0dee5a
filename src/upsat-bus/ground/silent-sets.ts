import { WOD_SCALES, type Wod, type WodSet } from '../dialect/wod.js';

const SILENT_EPS: Omit<WodSet, 'commsCelsius'> = {
  batteryVolts: NaN,
  batteryAmps: NaN,
  bus3v3Amps: NaN,
  bus5vAmps: NaN,
  batteryCelsius: NaN,
  cpuCelsius: NaN,
};

/** Count 0 is 3 V, on which UPSat cannot run. For COMMS it is also a temperature, so it alone says nothing. */
function shown(set: WodSet): WodSet {
  if (set.batteryVolts !== WOD_SCALES.volts.min) return set;
  const isEmpty = set.commsCelsius === WOD_SCALES.celsius.min;
  return { ...set, ...SILENT_EPS, commsCelsius: isEmpty ? NaN : set.commsCelsius };
}

/** WOD has zeros for a node that did not answer, which must not be shown as 3 V, −1 A and −15 °C. */
export function withoutSilent(wod: Wod): Wod {
  return { ...wod, sets: wod.sets.map(shown) };
}
