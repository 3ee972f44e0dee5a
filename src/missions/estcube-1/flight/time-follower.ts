import {
  type Microseconds,
  ms,
  seconds,
  type Sequence,
  Signal,
  Topic,
} from '../../../core/index.js';
import type { InputPin, Task } from '../../../flight/index.js';
import { epsTimeCommands } from '../eps/dictionary.js';
import type { MeshNode } from './mesh-node.js';

/** Time for an operator to step in, should talking to the EPS be what resets the node. */
const FIRST_AT = seconds(20);
/** Two clocks that drift apart by 1000 ppm stay within 100 ms. */
const PERIOD = seconds(60);
const RETRY_TIME = seconds(10);
/** The EPS names a second at most 2 s ahead. */
const MARK_TIME = seconds(3);
/** With the line broken, an answer that has come this fast will do for a mark. */
const QUICK_ANSWER = ms(30);

/**
 * Takes the time from the EPS. The answer names a second and a line marks it, so the mesh's delay
 * does not matter, even if the mark comes first.
 */
export class TimeFollower {
  /** The clock has just been set. */
  readonly synced = new Topic();
  private readonly marked = new Signal();
  private readonly task: Task;
  private markedAt: Microseconds = -Infinity;

  constructor(
    private readonly subsystem: Pick<MeshNode, 'node' | 'peers' | 'errors'>,
    mark: InputPin,
  ) {
    const { node } = subsystem;
    mark.onRise(() => {
      this.markedAt = node.now();
      this.marked.raise();
    });
    this.task = node.onDemand({ name: 'time', deadline: RETRY_TIME }, () => this.follow());
    this.task.runAt(FIRST_AT);
  }

  syncNow(): void {
    this.task.runAt();
  }

  private *follow(): Sequence {
    const { node, peers, errors } = this.subsystem;
    const askedAt = node.now();
    const named = yield* peers.ask('eps', epsTimeCommands.markSecond, {});
    const answeredAt = node.now();
    if (typeof named !== 'string' && this.markedAt < askedAt) {
      const isMarked = yield* this.marked.wait(MARK_TIME);
      if (!isMarked && answeredAt - askedAt <= QUICK_ANSWER) {
        errors.publish('timeMarkMissing');
        this.markedAt = answeredAt + named.lead;
      }
    }
    if (typeof named === 'string' || this.markedAt < askedAt) {
      errors.publish('timeSyncFailed');
      this.task.runAt(node.now() + RETRY_TIME);
      return;
    }
    node.board.realTimeClock.set(named.time + node.now() - this.markedAt);
    this.task.runAt(askedAt + PERIOD);
    this.synced.publish();
  }
}
