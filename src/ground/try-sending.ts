import { InputError } from '../core/errors.js';
import { parseCall } from '../core/text.js';
import type { Ground } from './ground.js';
import type { CommandRecord } from './tracker.js';

/** For a line that has been checked. Nothing if the uplink is full, as it may be in an outage. */
export function trySending(ground: Ground, line: string): CommandRecord | undefined {
  const { name, args } = parseCall(line);
  try {
    return ground.submit(name, args);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
