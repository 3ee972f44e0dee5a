import { equalBytes } from '../../../core/bytes.js';
import { encode } from '../../../core/layout/index.js';
import { type Microseconds, ms } from '../../../core/time.js';
import type { Task } from '../../../flight/kernel/scheduler.js';
import { LargeReceiver } from '../../../flight/net/large-receiver.js';
import { type Part, partsOf } from '../../../flight/net/parts.js';
import { APP } from '../../dialect/ids.js';
import { addresseeOf, dataOf, EXTENDED_PACKET_BYTES, serviceOf } from '../../dialect/packet.js';
import { echoOf, verificationService } from '../../dialect/verification.js';
import { DEADLINE, type Way } from '../../flight/exchange.js';
import type { Ending, UpsatRequest } from '../../flight/request.js';
import type { UpsatNode } from '../../flight/upsat-node.js';
import {
  DOWNLINK_PART_BYTES,
  DOWNLINK_TIMEOUT,
  largeDataService as messages,
  placeOf,
  UPLINK_TIMEOUT,
} from '../large-data-service.js';

const PART_SPACING = ms(200);
const MOST_HELD = 4;

interface Piece {
  readonly unit: number;
  readonly part: number;
  readonly content: Uint8Array;
}

/** Takes a long command in parts, in order, and one at a time. */
class Uplink {
  private readonly receiver: LargeReceiver;
  /** The last that came whole. Its last part may come again, and must not run it again. */
  private done: { unit: number; echo: Uint8Array; verdict?: Uint8Array } | undefined;
  private whole: Uint8Array | undefined;

  constructor(
    private readonly subsystem: UpsatNode,
    private readonly admit: (packet: Uint8Array) => void,
  ) {
    const limits = { transfers: 1, maxBytes: EXTENDED_PACKET_BYTES, timeout: UPLINK_TIMEOUT };
    this.receiver = new LargeReceiver(subsystem.node, limits);
    this.receiver.received.subscribe((whole) => (this.whole = whole));
    this.receiver.discarded.subscribe(({ id: unit, reason }) => {
      if (reason === 'timeout') subsystem.report(APP.ground, messages.uplinkAborted, { unit });
    });
    subsystem.exchange.passing.subscribe(({ packet }) => {
      const { done } = this;
      if (!done || done.verdict || serviceOf(packet) !== verificationService.accepted.service)
        return;
      const echo = dataOf(packet).subarray(0, done.echo.length);
      if (addresseeOf(packet) === APP.ground && equalBytes(echo, done.echo)) done.verdict = packet;
    });
  }

  take(
    { unit, part, content }: Piece,
    place: ReturnType<typeof placeOf>,
    request: UpsatRequest,
  ): Ending {
    if ((place === 'first') !== (part === 0)) return 'data';
    request.isAckWaived = true;
    const isRepeat = place === 'last' && this.done?.unit === unit;
    const isLast = place === 'last';
    if (!isRepeat && this.receiver.take(unit, { index: part, isLast, bytes: content })) {
      request.reply(messages.uplinkAborted, { unit });
      return undefined;
    }
    request.reply(messages.partReceived, { unit, part });
    const { whole } = this;
    this.whole = undefined;
    if (place === 'first') this.done = undefined;
    if (isRepeat && this.done?.verdict) this.subsystem.exchange.route(this.done.verdict);
    if (!whole) return undefined;
    this.done = { unit, echo: encode(verificationService.accepted.layout, echoOf(whole)) };
    this.admit(whole);
    return undefined;
  }

  abort(unit: number): void {
    this.receiver.discard(unit, 'aborted');
  }
}

interface Held {
  readonly parts: readonly Part[];
  /** In the order in which they will go. */
  readonly unsent: Set<Part>;
  expiresAt: Microseconds;
}

/** Sends each long report in parts, and holds it for repeats. Its task is `large downlink`. */
class Downlink implements Way {
  private readonly held = new Map<number, Held>();
  private readonly task: Task;
  private unit = 0;
  private nextPartAt: Microseconds = 0;

  constructor(private readonly subsystem: UpsatNode) {
    this.task = subsystem.node.onDemand({ name: 'large downlink', deadline: DEADLINE }, () =>
      this.step(),
    );
  }

  /** A report that has all been sent gives way to a new one. */
  send(packet: Uint8Array): boolean {
    const { held } = this;
    if (held.size === MOST_HELD) {
      const [idle] = [...held].find(([, { unsent }]) => unsent.size === 0) ?? [];
      if (idle === undefined) return false;
      held.delete(idle);
    }
    const parts = partsOf(packet, DOWNLINK_PART_BYTES);
    this.unit = (this.unit + 1) & 0xff;
    held.set(this.unit, { parts, unsent: new Set(parts), expiresAt: Infinity });
    this.task.runAt(this.nextPartAt);
    return true;
  }

  repeat(unit: number, index: number, request: UpsatRequest): Ending {
    const held = this.held.get(unit);
    const part = held?.parts[index];
    request.isAckWaived = true;
    if (!held) request.reply(messages.downlinkAborted, { unit });
    else if (!part) return 'downlink-offset';
    else held.unsent.add(part);
    this.task.runAt(this.nextPartAt);
    return undefined;
  }

  /** With `parts`, only if that is how many it has. */
  drop(unit: number, parts?: number): Ending {
    const count = this.held.get(unit)?.parts.length;
    if (count === undefined || count !== (parts ?? count)) return 'data';
    this.held.delete(unit);
    return undefined;
  }

  private step(): void {
    const { subsystem, task } = this;
    const now = subsystem.node.now();
    for (const [unit, held] of this.held) {
      const [part] = held.unsent;
      if (part && now >= this.nextPartAt) {
        const message = messages[`${placeOf(part)}DownlinkPart`];
        if (subsystem.report(APP.ground, message, { unit, part: part.index, content: part.bytes }))
          held.unsent.delete(part);
        [this.nextPartAt, held.expiresAt] = [now + PART_SPACING, now + DOWNLINK_TIMEOUT];
      }
      if (held.unsent.size > 0) task.runAt(this.nextPartAt);
      else if (now < held.expiresAt) task.runAt(held.expiresAt);
      else this.held.delete(unit);
    }
  }
}

/** Service 13. `admit` gets each long command; the way that it gives back takes long reports. */
export function serveLargeData(subsystem: UpsatNode, admit: (packet: Uint8Array) => void): Way {
  const [uplink, downlink] = [new Uplink(subsystem, admit), new Downlink(subsystem)];
  subsystem.serve(messages, {
    firstUplinkPart: (piece, request) => uplink.take(piece, 'first', request),
    middleUplinkPart: (piece, request) => uplink.take(piece, 'middle', request),
    lastUplinkPart: (piece, request) => uplink.take(piece, 'last', request),
    abortUplink: ({ unit }) => uplink.abort(unit),
    repeatPart: ({ unit, part }, request) => downlink.repeat(unit, part, request),
    confirmDownlink: ({ unit, parts }) => downlink.drop(unit, parts),
    abortDownlink: ({ unit }) => downlink.drop(unit),
  });
  return downlink;
}
