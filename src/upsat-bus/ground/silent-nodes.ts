import type { Siblings } from '../../core/layout/index.js';
import { fromQb50Seconds } from '../dialect/numbers.js';
import { type Wod, WOD_FIELDS, WOD_SCALES, type WodSet } from '../dialect/wod.js';
import type { ExtendedWod } from '../extended-wod.js';

const ALL_FIELDS = Object.keys(WOD_FIELDS);
const EPS_FIELDS = ALL_FIELDS.filter((name) => name !== 'commsCelsius');

/** Count 0 is 3 V, on which UPSat cannot run. For COMMS it is also a temperature, so it alone says nothing. */
function blanksOfSet(set: WodSet): readonly string[] {
  if (set.batteryVolts !== WOD_SCALES.volts.min) return [];
  return set.commsCelsius === WOD_SCALES.celsius.min ? ALL_FIELDS : EPS_FIELDS;
}

/** WOD has zeros for a node that did not answer, which must not be shown as 3 V, −1 A and −15 °C. */
export function blanksOfWod({ time, sets }: Wod): Set<string> {
  const blanks = sets.flatMap((set, index) =>
    blanksOfSet(set).map((name) => `sets[${index}].${name}`),
  );
  const isWithoutObc =
    time === fromQb50Seconds(0) && blanks.length === sets.length * ALL_FIELDS.length;
  return new Set(isWithoutObc ? ['time', ...blanks] : blanks);
}

/** Of a node's part of extended WOD. No node answers in the millisecond in which it boots. */
export const isSilent = (part: Siblings): boolean => part.tick === 0;

export function blanksOfExtendedWod(values: ExtendedWod): Set<string> {
  return new Set(
    Object.entries(values).flatMap(([node, part]) =>
      isSilent(part) ? Object.keys(part).map((name) => `${node}.${name}`) : [],
    ),
  );
}
