import { type Microseconds, minutes } from '../../core/time.js';
import type { Heartbeat } from './heartbeat.js';

/** Even, so that redundant units which take turns end on the one that they began with. */
const QUICK_TRIES = 4;
const REST = minutes(10);

/**
 * Whether it is time to restart something that is silent. One that restarts have not helped is left
 * in peace between further tries, since it may be at work behind a broken line, but never given up.
 */
export function isOverdue(heart: Heartbeat, patience: Microseconds): boolean {
  return heart.silence > (heart.restarts < QUICK_TRIES ? patience : Math.max(patience, REST));
}
