import { encode, type Outcome, record } from '../../../../core/index.js';
import { stamp } from '../../dictionary.js';
import { CommandQueue } from '../../flight/command-queue.js';
import type { MeshNode } from '../../flight/mesh-node.js';
import { carriedCommand } from '../../wire.js';
import type { Files } from './files.js';

/** All that one job can reply, while a block takes 3 s to erase. */
const MOST_WAITING = 512;

export const entryLayout = record({ time: stamp, entry: carriedCommand });

/** Stamps replies at once, and writes them behind, so that an erase holds up no loop. */
export class Recorder {
  private readonly writes: CommandQueue;

  constructor(
    private readonly cdhs: Pick<MeshNode, 'node' | 'errors'> & { readonly files: Files },
  ) {
    this.writes = new CommandQueue(cdhs.node, 'recorder', MOST_WAITING);
  }

  /** `onEnd` hears once what has become of it. */
  record(path: string, reply: Uint8Array, onEnd?: (outcome: Outcome) => void): void {
    const { node, files, errors } = this.cdhs;
    const at = node.board.realTimeClock.now();
    const entry = encode(entryLayout, { time: at, entry: reply });
    const isQueued = this.writes.add(function* () {
      const refusal = yield* files.append(path, entry, at);
      if (refusal && refusal !== 'full') errors.publish('entryLost');
      if (!refusal) node.board.dataProbe?.stored(reply);
      onEnd?.(refusal);
    });
    if (isQueued) return;
    errors.publish('entryLost');
    onEnd?.('busy');
  }
}
