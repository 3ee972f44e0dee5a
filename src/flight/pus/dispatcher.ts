import { decode, type Siblings } from '../../core/layout/index.js';
import { Pool } from '../../core/pool.js';
import { BoundedQueue } from '../../core/queue.js';
import { isSequence, type Sequence } from '../../core/sequence.js';
import type { Failure } from '../../protocol/pus/failures.js';
import { parseTelecommand } from '../../protocol/pus/packets.js';
import type { PusProfile } from '../../protocol/pus/profile.js';
import type { Message } from '../../protocol/pus/service.js';
import { verificationService } from '../../protocol/pus/services/st01-verification.js';
import { apidOf, isCommandPacket } from '../../protocol/space-packet.js';
import type { FlightNode } from '../kernel/node.js';
import { PRIORITY, type Task } from '../kernel/scheduler.js';
import type { Ending, Work } from '../kernel/work.js';
import type { Downlink } from './downlink.js';
import { PusRequest, type VerificationReports } from './request.js';

export type Handler<Values = Siblings> = (values: Values, request: PusRequest) => Work;

const UPLINK_QUEUE = 32;
const ON_BOARD_QUEUE = 256;
/** Of the node's 32 sequences. The rest are there for recovery actions, whatever the ground does. */
const UPLINK_SEQUENCES = 24;
const REQUEST_ID_BYTES = 4;

/** Checks each command, hands it to its handler, and sees that every refusal is counted. */
export class Dispatcher {
  readonly handlers = new Map<Message, Handler>();
  /** Takes a stored command that is for another node. A node on its own has no route to any. */
  forward: (packet: Uint8Array) => Failure | undefined = () => 'apid';
  // Two queues, so that a flood from outside cannot crowd out a recovery action.
  private readonly uplinked = new BoundedQueue<Uint8Array>(UPLINK_QUEUE);
  private readonly released = new BoundedQueue<Uint8Array>(ON_BOARD_QUEUE);
  private readonly uplinkPlaces = new Pool(UPLINK_SEQUENCES);
  private readonly reports: VerificationReports;
  private readonly task: Task;

  constructor(
    private readonly node: FlightNode,
    private readonly profile: PusProfile,
    private readonly downlink: Downlink,
  ) {
    this.reports = profile.messagesOf(verificationService);
    this.task = node.onDemand({ name: 'commands', priority: PRIORITY.commands }, () => {
      const stored = this.released.shift();
      const packet = stored ?? this.uplinked.shift();
      if (this.released.size + this.uplinked.size > 0) this.task.runAt();
      if (packet) this.dispatch(packet, stored ? undefined : this.uplinkPlaces);
    });
  }

  /** A command from outside. */
  receive(packet: Uint8Array): void {
    this.enqueue(this.uplinked, packet);
  }

  /** A command that was stored on board. It goes before any from outside. */
  release(packet: Uint8Array): void {
    if (apidOf(packet) === this.node.dictionary.apid) {
      this.enqueue(this.released, packet);
      return;
    }
    const failure = this.forward(packet);
    if (failure) this.refuseToRoute(packet, failure);
  }

  /** Tells the sender, with TM[1,10], that a command for another node got no further. */
  refuseToRoute(packet: Uint8Array, failure: Failure): void {
    this.refuse(packet, failure, 'routingFailed');
  }

  private enqueue(queue: BoundedQueue<Uint8Array>, packet: Uint8Array): void {
    if (queue.push(packet)) this.task.runAt();
    else this.refuse(packet, 'busy');
  }

  private refuse(
    packet: Uint8Array,
    failure: Failure,
    by: 'notAccepted' | 'routingFailed' = 'notAccepted',
  ): void {
    this.node.parameters.commandsRefused.increment();
    // Telemetry gets no answer: on a line that echoes, the answer would be answered, for ever.
    if (packet.length < REQUEST_ID_BYTES || !isCommandPacket(packet)) return;
    new PusRequest(packet, this.downlink, this.reports).reject(failure, by);
  }

  private dispatch(packet: Uint8Array, places: Pool | undefined): void {
    const admitted = this.admit(packet);
    if (typeof admitted === 'string') {
      this.refuse(packet, admitted);
      return;
    }
    const request = new PusRequest(packet, this.downlink, this.reports);
    this.node.parameters.commandsAccepted.increment();
    request.accept();
    const { name, handle } = admitted;
    const work = contained(request, () => handle(request));
    if (!isSequence(work)) request.finish(work);
    else if (!this.spawn(name, follow(request, work), places)) request.finish('busy');
  }

  private spawn(name: string, work: Sequence, places: Pool | undefined): boolean {
    function* holdingPlace(): Sequence {
      try {
        yield* work;
      } finally {
        places?.giveBack();
      }
    }
    if (places?.free === 0) return false;
    // Above this task, so that commands begin in the order in which they came.
    const isSpawned = this.node.spawn({ name, priority: PRIORITY.commands + 1 }, holdingPlace());
    if (isSpawned) places?.take();
    return isSpawned;
  }

  private admit(
    packet: Uint8Array,
  ): { name: string; handle: (request: PusRequest) => Work } | Failure {
    const command = parseTelecommand(packet);
    if (!command.ok) return command.kind;
    if (command.apid !== this.node.dictionary.apid) return 'apid';
    const message = this.profile.find(command.service, command.subtype);
    const handler = message && this.handlers.get(message);
    if (!handler) {
      return this.profile.services.some(({ type }) => type === command.service)
        ? 'subtype'
        : 'service';
    }
    const decoded = decode(message.layout, command.data);
    if (!decoded.ok && decoded.error.kind === 'length') return 'length';
    return {
      name: message.name,
      handle: (request) => (decoded.ok ? handler(decoded.value, request) : 'bad-data'),
    };
  }
}

/** If a handler throws, its sender is told before the kernel logs the error. */
function contained<Result>(request: PusRequest, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    request.finish('internal');
    throw error;
  }
}

function* follow(request: PusRequest, work: Sequence<Ending>): Sequence {
  for (;;) {
    const step = contained(request, () => work.next());
    if (step.done === true) {
      request.finish(step.value);
      return;
    }
    request.start();
    yield step.value;
  }
}
