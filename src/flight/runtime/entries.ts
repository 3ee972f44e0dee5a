// What the dictionaries of several parts have in common.
import {
  calibrated,
  enumeration,
  type EnumerationLayout,
  i16,
  toRaw,
  u8,
} from '../../core/layout/index.js';
import type { ParameterSlot } from '../kernel/parameters.js';

export const health = enumeration(u8, { ok: 0, silent: 1, frozen: 2 });
export const hundredths = calibrated(i16, { countsPerUnit: 100 });

/** Codes from 0, in this order. */
export const enumerationOf = <Label extends string>(
  labels: readonly Label[],
): EnumerationLayout<Label> =>
  enumeration(
    u8,
    Object.fromEntries(labels.map((label, code) => [label, code])) as Record<Label, number>,
  );

/** Makes a parameter of `health` say whether something answers, whenever it is read. */
export function showAnswering(
  slot: Pick<ParameterSlot, 'source'>,
  isAnswering: () => boolean,
): void {
  const [ok, silent] = [toRaw(health, 'ok'), toRaw(health, 'silent')];
  slot.source = () => (isAnswering() ? ok : silent);
}
