import { NO_BYTES, uint16At } from '../../core/bytes.js';
import { Reader, u32, Writer } from '../../core/layout/index.js';
import type { Outcome } from '../../core/refusal.js';
import { type Sequence, Signal } from '../../core/sequence.js';
import { type Microseconds, seconds } from '../../core/time.js';
import type { Failure } from '../../protocol/pus/failures.js';
import {
  ACKNOWLEDGE,
  beginTelecommand,
  parseTelemetry,
  requestIdOf,
} from '../../protocol/pus/packets.js';
import type { Message } from '../../protocol/pus/service.js';
import { verificationService } from '../../protocol/pus/services/st01-verification.js';
import type { Tailoring } from '../../protocol/pus/tailoring.js';
import {
  apidOf,
  findDamage,
  finishPacket,
  hasSecondaryHeader,
  isCommandPacket,
  nextSequenceCount,
  PRIMARY_HEADER_BYTES,
} from '../../protocol/space-packet.js';
import type { FlightNode } from '../kernel/node.js';
import { Router, type Routes, type RoutingFailure } from '../net/router.js';
import type { Dispatcher } from './dispatcher.js';
import type { Downlink } from './downlink.js';

/** A node that commands another gives this plus its APID as the source id, so that answers find it. */
const FIRST_NODE_SOURCE_ID = 0x800;
const DESTINATION_ID_AT = 11;
const ANSWER_TIMEOUT: Microseconds = seconds(2);
const COMPLETED = 7;

const FAILURE_OF: Readonly<Record<RoutingFailure, Failure>> = {
  'no-route': 'apid',
  'no-room': 'full',
  loop: 'duplicate',
};

function nodeOf(destinationId: number): number | undefined {
  const apid = destinationId - FIRST_NODE_SOURCE_ID;
  return apid > 0 && apid < FIRST_NODE_SOURCE_ID ? apid : undefined;
}

function addresseeOf(packet: Uint8Array): number | undefined {
  if (isCommandPacket(packet)) return apidOf(packet);
  return hasSecondaryHeader(packet) ? nodeOf(uint16At(packet, DESTINATION_ID_AT)) : undefined;
}

/** PUS-C among several nodes: routing failure reports, and commands from one node to another. */
export class Network {
  readonly router: Router;
  /** By request id. Each belongs to a running sequence, and those are bounded. */
  private readonly awaited = new Map<number, (outcome: Outcome) => void>();
  private readonly writer = new Writer();
  private sequenceCount = 0;

  constructor(
    private readonly node: FlightNode,
    private readonly tailoring: Tailoring,
    routes: Routes,
  ) {
    const isSound = (packet: Uint8Array): boolean =>
      !findDamage(packet, PRIMARY_HEADER_BYTES, isCommandPacket(packet) || tailoring.telemetryCrc);
    this.router = new Router(node, { addresseeOf, isSound }, routes);
    this.router.answers.subscribe((packet) => this.hear(packet));
  }

  /** For `startPus`. */
  join(downlink: Downlink, dispatcher: Dispatcher): void {
    const { router, node } = this;
    router.collected.subscribe((packet) => downlink.emit(packet));
    router.undeliverable.subscribe(({ packet, failure }) =>
      dispatcher.refuseToRoute(packet, FAILURE_OF[failure]),
    );
    dispatcher.forward = (packet) => {
      const failure = router.forward(packet);
      return failure && FAILURE_OF[failure];
    };
    downlink.isOnBoard = (destinationId) => nodeOf(destinationId) !== undefined;
    // Not through the link: what is held back from the ground must still reach the node that asked.
    downlink.generated.subscribe((packet) => {
      if (addresseeOf(packet) !== undefined && router.forward(packet))
        node.parameters.packetsDropped.increment();
    });
  }

  /** Commands another node, and waits for the end. Any failure report gives `device-failed`. */
  *command(
    apid: number,
    { service, subtype }: Pick<Message, 'service' | 'subtype'>,
    data: Uint8Array = NO_BYTES,
  ): Sequence<Outcome> {
    const { writer, sequenceCount } = this;
    const sourceId = FIRST_NODE_SOURCE_ID + this.node.dictionary.apid;
    const acknowledge = ACKNOWLEDGE.completion;
    if (!this.router.hasRoute(apid)) return 'unknown-id';
    this.sequenceCount = nextSequenceCount(sequenceCount);
    beginTelecommand(writer, { apid, sequenceCount, service, subtype, acknowledge, sourceId });
    writer.put(data);
    const packet = finishPacket(writer, true);
    if (this.router.forward(packet)) return 'full';

    const answered = new Signal();
    let ending: Outcome = 'timeout';
    this.awaited.set(requestIdOf(packet), (outcome) => {
      ending = outcome;
      answered.raise();
    });
    yield* answered.wait(ANSWER_TIMEOUT);
    this.awaited.delete(requestIdOf(packet));
    return ending;
  }

  private hear(packet: Uint8Array): void {
    const report = parseTelemetry(packet, this.tailoring);
    if (!report.ok || report.service !== verificationService.type) return;
    if (report.data.length < u32.sizeBytes) return;
    // Only completion was asked for, so any other report tells of a failure.
    const settle = this.awaited.get(u32.read(new Reader(report.data)));
    settle?.(report.subtype === COMPLETED ? undefined : 'device-failed');
  }
}
