import {
  BoundedQueue,
  concatBytes,
  type Microseconds,
  seconds,
  type Sequence,
  type Siblings,
} from '../../../core/index.js';
import type { ParameterSlot } from '../../../flight/index.js';
import { type Device, OPCODES } from '../devices.js';
import { encodeNotice, type NOTICES, STATUS_NAMES } from '../notices.js';
import type { Obc } from './obc.js';

const MOST_WAITING = 32;
/** What the two frames leave of a loop's time on the air. */
const MOST_IN_LOOP = 3;
const STATUS_PERIOD = seconds(30);
const OPCODE = Uint8Array.of(OPCODES.sendNotice);

/** The notices that wait to be sent. When it is full the oldest is lost. */
export class Outbox {
  private readonly events = new BoundedQueue<Uint8Array>(MOST_WAITING);
  /** They go first, since the ground waits for them. */
  private readonly verdicts = new BoundedQueue<Uint8Array>(MOST_IN_LOOP);
  private readonly status = new BoundedQueue<Uint8Array>(1);
  private readonly queues = [this.verdicts, this.status, this.events];
  private readonly watched: { readonly slot: ParameterSlot; told: number }[];
  private statusDueAt: Microseconds = 0;

  constructor(private readonly obc: Obc) {
    const { node } = obc;
    this.watched = [...node.parametersById.values()]
      .filter(({ parameter }) => STATUS_NAMES.includes(parameter.name))
      .map((slot) => ({ slot, told: NaN }));
    node.events.raised.subscribe(({ type, data }) => this.add('event', { event: type.id, data }));
  }

  get isEmpty(): boolean {
    return this.verdicts.size + this.status.size + this.events.size === 0;
  }

  add(name: keyof typeof NOTICES, values: Siblings): void {
    const queue = { verdict: this.verdicts, status: this.status, event: this.events }[name];
    queue.pushOver(concatBytes([OPCODE, encodeNotice(name, values)]));
  }

  /** Adds the status if it has changed, or has not been told for a while. */
  addStatus(): void {
    const { node } = this.obc;
    const isTold = this.watched.every(({ slot, told }) => slot.raw === told);
    if (isTold && node.now() < this.statusDueAt) return;
    const values: Record<string, unknown> = { uptime: node.parameters.uptime.get() };
    for (const each of this.watched) {
      each.told = each.slot.raw;
      values[each.slot.parameter.name] = each.slot.get();
    }
    this.statusDueAt = node.now() + STATUS_PERIOD;
    this.add('status', values);
  }

  /** A notice that is not taken waits for the next loop. */
  *send(outlet: Device): Sequence {
    for (let sent = 0; sent < MOST_IN_LOOP; sent++) {
      const queue = this.queues.find(({ size }) => size > 0);
      const notice = queue?.peek();
      if (!queue || !notice || !(yield* this.obc.bus.ask(outlet, notice))) return;
      if (queue.peek() === notice) queue.shift();
    }
  }
}
