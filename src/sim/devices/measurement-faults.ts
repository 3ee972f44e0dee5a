import { bounded, f64, type FloatLayout, noted } from '../../core/layout/index.js';
import { toSeconds } from '../../core/time.js';
import type { Part } from '../part.js';
import type { World } from '../world.js';

/** Gives what a sensor reads, for what it would read with no fault. */
export type Misreading = (value: number) => number;

/** What the arguments of a sensor's faults can be, and what an FMEA tries. */
interface Scale {
  readonly at: FloatLayout;
  readonly by: FloatLayout;
  readonly rate: FloatLayout;
  readonly typical: { readonly at: number; readonly by: number; readonly rate: number };
}

/** The fastest drift of an electrical sensor crosses its full scale in this time. */
const FASTEST_DRIFT_SECONDS = 100;

const between = (min: number, max: number, unit: string): FloatLayout =>
  noted(bounded(f64, { min, max }), { unit });

export const celsius: FloatLayout = between(-273, 1000, '°C');

export const THERMOMETER: Scale = {
  at: between(-100, 150, '°C'),
  by: celsius,
  rate: between(-100, 100, '°C/s'),
  typical: { at: 85, by: 20, rate: 0.01 },
};

/** Lets a measurement stick, jump and drift. */
export function addMeasurementFaults(world: World, part: Part, scale: Scale): Misreading {
  const { at, by, rate, typical } = scale;
  const kind = 'measurement';
  let driftingSince = 0;
  const stuck = part.addFault('stuck', {
    about: 'It reads one value, whatever is true',
    kind,
    args: { at },
    typical: { at: String(typical.at) },
  });
  const offset = part.addFault('offset', {
    about: 'It reads too high or too low',
    kind,
    args: { by },
    typical: { by: String(typical.by) },
  });
  const drift = part.addFault('drift', {
    about: 'Its error grows steadily',
    kind,
    args: { rate },
    typical: { rate: String(typical.rate) },
    onStart() {
      driftingSince = world.now;
    },
  });
  return (value) => {
    if (stuck.active) return stuck.active.at;
    const drifted = drift.active ? drift.active.rate * toSeconds(world.now - driftingSince) : 0;
    return value + (offset.active?.by ?? 0) + drifted;
  };
}

interface MeterOptions {
  readonly name: string;
  readonly about: string;
  /** The node whose converter reads it. */
  readonly node: string;
  readonly unit: string;
  readonly fullScale: number;
  /** True if it also reads below zero. */
  readonly isSigned?: boolean;
}

/** A measurement of volts, amps or watts, as a part of its own. No fault takes it past full scale. */
export function addMeter(world: World, options: MeterOptions): Misreading {
  const { name, about, node, unit, fullScale, isSigned = false } = options;
  const part = world.addPart({ name, kind: 'device', about, connectedTo: [node] });
  const least = isSigned ? -fullScale : 0;
  const fastest = fullScale / FASTEST_DRIFT_SECONDS;
  const misread = addMeasurementFaults(world, part, {
    at: between(least, fullScale, unit),
    by: between(-fullScale, fullScale, unit),
    rate: between(-fastest, fastest, `${unit}/s`),
    // A broken wire, a divider that has changed by a fifth, and one that goes on changing.
    typical: { at: 0, by: -fullScale / 5, rate: -fullScale / 10_000 },
  });
  return (value) => {
    const reading = misread(value);
    return reading === value ? value : Math.min(fullScale, Math.max(least, reading));
  };
}
