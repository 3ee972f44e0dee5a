// What the dictionaries of several parts have in common.
import {
  calibrated,
  enumeration,
  type EnumerationLayout,
  i16,
  toRaw,
  u8,
} from '../core/layout/index.js';
import type { ParameterSlot } from '../flight/kernel/parameters.js';
import type { Outline } from '../spacecraft/declaration/outline.js';

export const health = enumeration(u8, { ok: 0, silent: 1, frozen: 2 });
export const hundredths = calibrated(i16, { countsPerUnit: 100 });

/** For names made from others, such as `switchObc`. */
export const capitalised = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);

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

/** A monitor's last resort. Nothing for a spacecraft that has no modes. */
export function safeModeAction(spacecraft: Outline): string {
  const node = spacecraft.nodeWith('modes');
  return node ? `${node.name}.enterSafeMode cause=fault` : '';
}

/** A monitor's action that cycles a channel. Nothing where there is no such channel. */
export function powerCycleAction({ eps, channels }: Outline, channel: string): string {
  return eps && channels.some(({ name }) => name === channel)
    ? `${eps.name}.powerCycle channel=${channel}`
    : '';
}
