import { decode, type Siblings } from '../../core/layout/index.js';
import { Pool } from '../../core/pool.js';
import { isSequence, type Sequence } from '../../core/sequence.js';
import { Topic } from '../../core/topic.js';
import type { FlightNode } from '../../flight/kernel/node.js';
import { PRIORITY } from '../../flight/kernel/scheduler.js';
import { isCommandPacket } from '../../protocol/space-packet.js';
import { LAST_APP_ID, statusCodeOf } from '../dialect/ids.js';
import {
  ackOf,
  dataOf,
  EMPTY_PACKET_BYTES,
  peerIdOf,
  serviceOf,
  subtypeOf,
} from '../dialect/packet.js';
import type { Message, Profile } from '../dialect/service.js';
import { echoOf, verificationService } from '../dialect/verification.js';
import { type Ending, type Handler, type Reporter, UpsatRequest } from './request.js';

const MOST_UNDER_WAY = 8;

/** Finds each command's handler, and gives service 1's word on it. */
export class Dispatcher {
  readonly handlers = new Map<Message, Handler<Siblings>>();
  /** A handler has thrown. That has cost its command only. */
  readonly failed = new Topic<Message>();
  private readonly underWay = new Pool(MOST_UNDER_WAY);

  constructor(
    private readonly node: FlightNode,
    private readonly profile: Profile,
    private readonly reporter: Reporter,
  ) {}

  /** For a sound command that is addressed to this node. */
  dispatch(packet: Uint8Array): void {
    const data = dataOf(packet);
    const type = { isCommand: true, service: serviceOf(packet), subtype: subtypeOf(packet), data };
    const message = this.profile.find(type);
    if (typeof message === 'string') {
      this.refuse(packet, message);
      return;
    }
    const handler = this.handlers.get(message);
    const decoded = decode(message.layout, data.subarray(message.selector.length));
    if (!handler) this.refuse(packet, 'not-implemented');
    else if (!decoded.ok) this.refuse(packet, 'data');
    else this.start(message, new UpsatRequest(packet, this.reporter), handler, decoded.value);
  }

  /** Counts a command as refused, and tells its source if that can be read and has asked. */
  refuse(packet: Uint8Array, failure: NonNullable<Exclude<Ending, void>>): void {
    if (!isCommandPacket(packet)) return;
    this.node.parameters.commandsRefused.increment();
    const source = peerIdOf(packet);
    const canBeTold =
      packet.length >= EMPTY_PACKET_BYTES &&
      source <= LAST_APP_ID &&
      source !== this.node.dictionary.apid;
    if (!canBeTold || ackOf(packet) === 0) return;
    const status = statusCodeOf(failure);
    this.reporter.report(source, verificationService.refused, { ...echoOf(packet), status });
  }

  private start(
    message: Message,
    request: UpsatRequest,
    handler: Handler<Siblings>,
    values: Siblings,
  ): void {
    let work: Ending | Sequence<Ending>;
    try {
      work = handler(values, request);
    } catch {
      work = this.fail(message);
    }
    if (!isSequence(work)) this.finish(request, work);
    else if (!this.spawn(message, this.await(message, request, work))) this.finish(request, 'busy');
  }

  private spawn({ name }: Message, sequence: Sequence): boolean {
    if (!this.underWay.take()) return false;
    if (this.node.spawn({ name, priority: PRIORITY.commands }, sequence)) return true;
    this.underWay.giveBack();
    return false;
  }

  private *await(message: Message, request: UpsatRequest, work: Sequence<Ending>): Sequence {
    let ending: Ending;
    try {
      ending = yield* work;
    } catch {
      ending = this.fail(message);
    }
    this.underWay.giveBack();
    this.finish(request, ending);
  }

  private fail(message: Message): Ending {
    this.failed.publish(message);
    return 'error';
  }

  private finish(request: UpsatRequest, ending: Ending): void {
    const { packet, source } = request;
    const failure = ending ?? (request.hasLostReply ? 'queue-full' : undefined);
    if (failure !== undefined) {
      this.refuse(packet, failure);
      return;
    }
    this.node.parameters.commandsAccepted.increment();
    if (ackOf(packet) !== 0 && !request.isAckWaived)
      this.reporter.report(source, verificationService.accepted, echoOf(packet));
  }
}
