// Names and actions that follow from the declaration.
import type { Outline } from '../spacecraft/declaration/outline.js';

/** For names made from others, such as `switchObc`. */
export const capitalised = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);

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
