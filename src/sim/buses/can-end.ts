/** With the gap after a frame, and about as many stuff bits as are usual. */
const OVERHEAD_BITS = { standard: 55, extended: 78 };

/** Frames that follow one another under one id. */
export interface CanFrames {
  readonly id: number;
  /** True for an id of 29 bits. */
  readonly isExtended?: boolean;
  /** Present for a remote frame, which asks for so many bytes and carries none. */
  readonly remoteBytes?: number;
  readonly frames: readonly Uint8Array[];
}

export type CanOutcome = 'sent' | 'unacknowledged' | 'garbled';

export function bitsOf({ isExtended, frames }: CanFrames): number {
  const overhead = isExtended === true ? OVERHEAD_BITS.extended : OVERHEAD_BITS.standard;
  return frames.reduce((sum, frame) => sum + overhead + 8 * frame.length, 0);
}

/** The bits of the arbitration field as a number. The lowest wins. */
export function rankOf({ id, isExtended, remoteBytes }: CanFrames): number {
  const rtr = remoteBytes === undefined ? 0 : 1;
  if (isExtended !== true) return id * 2 ** 21 + (rtr << 20);
  return (id >> 18) * 2 ** 21 + ((3 << 19) | ((id & 0x3_ffff) << 1) | rtr);
}

interface Bus {
  readonly bitsPerSecond: number;
  /** True while the bus is stuck at its dominant level. */
  isHeld(): boolean;
  /** One try, once it has won the bus. */
  send(frames: CanFrames, onEnd: (outcome: CanOutcome) => void): void;
}

/** A CAN bus as a chip's controller meets it. */
export class CanEnd {
  /** Each is told all that others send, and says whether it acknowledges. */
  readonly listeners = new Set<(frames: CanFrames) => boolean>();

  constructor(readonly bus: Bus) {}

  hear(frames: CanFrames): boolean {
    return [...this.listeners].filter((listener) => listener(frames)).length > 0;
  }
}
