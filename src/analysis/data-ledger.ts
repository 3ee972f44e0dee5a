import { Digest } from '../core/digest.js';
import type { ModemTerminal } from '../ground/radio/modem-terminal.js';
import type { Simulation } from '../spacecraft/simulation.js';

/** The bytes of packets and log entries, without frames and checksums of the link or the memory. */
export interface DataFlow {
  readonly madeBytes: number;
  readonly storedBytes: number;
  /** Heard as they were made. */
  readonly liveBytes: number;
  /** Heard from a store, each counted once. */
  readonly playedBackBytes: number;
}

const keyOf = (bytes: Uint8Array): string => new Digest().addBytes(bytes).toHex();

/** Counts what a simulated satellite makes and stores, and what of it reaches the station. */
export class DataLedger {
  private readonly sums = { madeBytes: 0, storedBytes: 0, liveBytes: 0, playedBackBytes: 0 };
  /** Sizes by content, so that a packet which comes down twice clears the backlog once. */
  private readonly waiting = new Map<string, number>();

  /** Make it before the first boot. */
  constructor({ world, ground }: Simulation, station: ModemTerminal) {
    const { sums, waiting } = this;
    world.dataProbe = {
      made: (report) => void (sums.madeBytes += report.length),
      stored(entry) {
        const key = keyOf(entry);
        sums.storedBytes += entry.length;
        waiting.set(key, (waiting.get(key) ?? 0) + entry.length);
      },
    };
    const clear = (entry: Uint8Array): void => {
      const key = keyOf(entry);
      sums.playedBackBytes += waiting.get(key) ?? 0;
      waiting.delete(key);
    };
    // A protocol that marks what it plays back gives the bytes as they were stored only once decoded.
    ground.replayed.subscribe(({ bytes }) => clear(bytes));
    station.stored.subscribe(clear);
    station.live.subscribe(({ length }) => (sums.liveBytes += length));
  }

  get total(): DataFlow {
    return { ...this.sums };
  }

  /** Stored, and not yet heard. What a full store has overwritten stays in it for good. */
  get backlogBytes(): number {
    return this.sums.storedBytes - this.sums.playedBackBytes;
  }

  since(earlier: DataFlow): DataFlow {
    const { sums } = this;
    return {
      madeBytes: sums.madeBytes - earlier.madeBytes,
      storedBytes: sums.storedBytes - earlier.storedBytes,
      liveBytes: sums.liveBytes - earlier.liveBytes,
      playedBackBytes: sums.playedBackBytes - earlier.playedBackBytes,
    };
  }
}
