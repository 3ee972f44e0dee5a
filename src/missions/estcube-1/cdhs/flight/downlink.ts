import {
  BoundedQueue,
  type Microseconds,
  ms,
  seconds,
  type Sequence,
  Signal,
} from '../../../../core/index.js';
import { PRIORITY, type Task } from '../../../../flight/index.js';
import { COM_PACKETS, isPaced, pacingCommands } from '../../com/dictionary.js';
import { encodeReport } from '../../commands.js';
import { BUFFERED, packetId as packetIdLayout, VERDICT } from '../../dictionary.js';
import { isDirect } from '../../flight/dispatcher.js';
import { encodePacket, ENDPOINTS, idOf, parsePacket } from '../../wire.js';
import { bufferCommands } from '../commands/system.js';
import type { Cdhs } from './cdhs.js';
import { TELEMETRY_BUFFER } from './files.js';

/** One of COM's places stays free for its own answers, and those of the EPS. */
const MOST_IN_FLIGHT = COM_PACKETS - 1;
/** Two requests of file pages, and their verdicts. */
const MOST_ANSWERS = 80;
const MOST_UNASKED = 8;
/** The radio is deaf while it sends, so what loops and beacons say must leave gaps for commands. */
const UNASKED_SPACING = seconds(1);
const IDS = packetIdLayout.max + 1;

interface Outgoing {
  readonly packet: Uint8Array;
  /** It has been through the buffer already. */
  readonly isResent?: boolean;
}

/** All that CDHS and the camera send to the ground: paced by COM, and kept for resending if so set. */
export class Downlink {
  private readonly answers = new BoundedQueue<Outgoing>(MOST_ANSWERS);
  private readonly unasked = new BoundedQueue<Outgoing>(MOST_UNASKED);
  private readonly left = new Signal();
  private readonly task: Task;
  private inFlight = 0;
  private sentAt: Microseconds = 0;
  private unaskedAllowedAt: Microseconds = 0;

  constructor(private readonly cdhs: Cdhs) {
    const { node, mesh } = cdhs;
    const settings = { name: 'downlink', priority: PRIORITY.commands, deadline: Infinity };
    this.task = node.onDemand(settings, () => this.drain());
    mesh.outlets.set(ENDPOINTS.ground, (packet, from, serial) => {
      if (isPaced(packet)) return this.add({ packet }, isAnswer(packet));
      mesh.route(packet, from, serial);
      return true;
    });
    cdhs.serve(pacingCommands, {
      readyToSend: () => {
        this.inFlight = Math.max(0, this.inFlight - 1);
        this.left.raise();
      },
    });
    this.serveBuffer();
  }

  private add(outgoing: Outgoing, isAsked: boolean): boolean {
    this.task.runAt();
    return (isAsked ? this.answers : this.unasked).push(outgoing);
  }

  private next(): Outgoing | undefined {
    const { answers, unasked } = this;
    const now = this.cdhs.node.now();
    if (answers.size > 0 || unasked.size === 0) return answers.shift();
    if (now < this.unaskedAllowedAt) {
      this.task.runAt(this.unaskedAllowedAt);
      return undefined;
    }
    this.unaskedAllowedAt = now + UNASKED_SPACING;
    return unasked.shift();
  }

  private *drain(): Sequence {
    const { node, mesh } = this.cdhs;
    for (let next = this.next(); next; next = this.next()) {
      const isKept = node.parameters.isBuffering.get() && next.isResent !== true;
      const packet = isKept ? yield* this.keep(next.packet) : next.packet;
      yield* this.awaitRoom();
      this.inFlight++;
      this.sentAt = node.now();
      mesh.route(packet);
    }
  }

  /** COM's word may be lost, so a time-out counts as one. */
  private *awaitRoom(): Sequence {
    const { node } = this.cdhs;
    const timeout = ms(node.parameters.pacingTimeout.get());
    const overdue = Math.floor((node.now() - this.sentAt) / timeout);
    this.inFlight = Math.max(0, this.inFlight - overdue);
    if (this.inFlight === MOST_IN_FLIGHT && !(yield* this.left.wait(timeout))) this.inFlight--;
  }

  /** Gives the packet with its id in front. If it cannot be stored, it goes as it came. */
  private *keep(bare: Uint8Array): Sequence<Uint8Array> {
    const { files } = this.cdhs;
    const journal = (yield* files.provide(TELEMETRY_BUFFER)) ?? files.journal(TELEMETRY_BUFFER);
    const parsed = parsePacket(bare);
    if (typeof journal === 'string' || !parsed.ok) return bare;
    const label = encodeReport(BUFFERED, { packetId: journal.end % IDS }, parsed.source);
    const packet = encodePacket(parsed.source, parsed.destination, [label, ...parsed.messages]);
    const isStored = parsePacket(packet).ok && !(yield* files.append(TELEMETRY_BUFFER, packet, 0));
    return isStored ? packet : bare;
  }

  private serveBuffer(): void {
    const { files } = this.cdhs;
    this.cdhs.serve(bufferCommands, {
      getBufferStatus(_, request) {
        const journal = files.journal(TELEMETRY_BUFFER);
        if (typeof journal === 'string') return journal;
        const { count: packets, first, end } = journal;
        request.reply({ packets, firstId: first % IDS, nextId: end % IDS });
        return undefined;
      },
      resendPackets: ({ packetIds }, request) => {
        const journal = files.journal(TELEMETRY_BUFFER);
        if (typeof journal === 'string') return journal;
        const failures = packetIds.map((id) => {
          const entry = journal.read(journal.end - ((journal.end - id + IDS) % IDS));
          if (typeof entry === 'string') return entry;
          const outgoing = { packet: entry.bytes, isResent: true };
          return this.add(outgoing, isDirect(request)) ? undefined : 'busy';
        });
        return failures.find(Boolean);
      },
      clearBuffer() {
        const journal = files.journal(TELEMETRY_BUFFER);
        return typeof journal === 'string' ? journal : journal.dropBefore(journal.end);
      },
    });
  }
}

function isAnswer(packet: Uint8Array): boolean {
  const parsed = parsePacket(packet);
  return parsed.ok && parsed.messages.some((message) => idOf(message) === VERDICT.id);
}
