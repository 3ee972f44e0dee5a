import { type Microseconds, toSeconds } from '../../core/time.js';
import type { PacketLink } from './link.js';

/** Half of what the umbilical carries, so that the other nodes' reports fit beside it. */
const BYTES_PER_SECOND = 5760;

/**
 * CAN is ten times as fast as the OBC's way to the ground, and the OBC drops what it cannot pass on.
 * This link refuses nothing, but shows room only at the slower rate, which long replies wait for.
 */
export function meteredLink(link: PacketLink, now: () => Microseconds): PacketLink {
  let drainedAtSeconds = 0;
  const backlogSeconds = (): number => Math.max(0, drainedAtSeconds - toSeconds(now()));
  return {
    received: link.received,
    damaged: link.damaged,
    send(packet) {
      if (!link.send(packet)) return false;
      drainedAtSeconds = toSeconds(now()) + backlogSeconds() + packet.length / BYTES_PER_SECOND;
      return true;
    },
    freeBytes: () => Math.max(0, link.freeBytes() - Math.ceil(backlogSeconds() * BYTES_PER_SECOND)),
  };
}
