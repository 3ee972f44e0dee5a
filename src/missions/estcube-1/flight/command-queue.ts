import { BoundedQueue, minutes, type Sequence } from '../../../core/index.js';
import { type FlightNode, PRIORITY, type Task } from '../../../flight/index.js';

const QUEUE_CAPACITY = 32;
/** Far over a job's own limit and its slowest command, so only a handler that hangs meets it. */
const DEADLINE = minutes(30);

/** Work that runs one piece at a time, in the order in which it came. */
export class CommandQueue {
  private readonly first: BoundedQueue<() => Sequence>;
  private readonly rest: BoundedQueue<() => Sequence>;
  private readonly task: Task;

  constructor(node: FlightNode, name: string, capacity = QUEUE_CAPACITY) {
    this.first = new BoundedQueue(capacity);
    this.rest = new BoundedQueue(capacity);
    const settings = { name, priority: PRIORITY.commands, deadline: DEADLINE };
    this.task = node.onDemand(settings, () => this.runNext());
  }

  get size(): number {
    return this.first.size + this.rest.size;
  }

  /** False if the queue is full. */
  add(work: () => Sequence, isPriority = false): boolean {
    if (this.size === this.rest.capacity) return false;
    (isPriority ? this.first : this.rest).push(work);
    this.task.runAt();
    return true;
  }

  private *runNext(): Sequence {
    const work = this.first.shift() ?? this.rest.shift();
    if (this.size > 0) this.task.runAt();
    if (work) yield* work();
  }
}
