import { InputError } from '../../../core/errors.js';
import type { Siblings } from '../../../core/layout/index.js';
import { Mutex } from '../../../core/mutex.js';
import { type Sequence, Signal } from '../../../core/sequence.js';
import { ms, seconds } from '../../../core/time.js';
import { type Part, partsOf } from '../../../flight/net/parts.js';
import { compileCommand } from '../../../ground/commands.js';
import type { Ground } from '../../../ground/ground.js';
import type { Courier } from '../../../ground/mission-protocol.js';
import type { Packet } from '../../../ground/protocol.js';
import type { CommandRecord } from '../../../ground/tracker.js';
import { sequenceCountOf } from '../../../protocol/space-packet.js';
import { APP } from '../../dialect/ids.js';
import { amended, NORMAL_PACKET_BYTES } from '../../dialect/packet.js';
import { largeDataService, placeOf, UPLINK_PART_BYTES } from '../large-data-service.js';
import { downlinkPartOf, Joiner } from './joiner.js';

const PATIENCE = {
  /** For a part to go up, and its receipt to come down. */
  receipt: ms(1900),
  /** For the next part of a burst, or one that was asked for. */
  part: ms(1200),
  /** For a long packet to cross the UART between COMMS and the OBC, and be answered. */
  answer: seconds(5),
};
/** At 30 % loss each way, half of all exchanges fail. So many in a row fail once in 65,000. */
const MOST_TRIES = 16;
const MOST_WAITING = 8;

/** They change nothing on board, so they may be sent again. */
const LONG_QUESTIONS = ['downloadFiles', 'listFiles', 'reportScheduled'];
const LONG_STRUCTURES: readonly unknown[] = ['wod', 'statistics'];

const mayGetLongReply = ({ command: { type, args } }: CommandRecord): boolean =>
  LONG_QUESTIONS.includes(type.name) ||
  (type.name === 'reportHousekeeping' && LONG_STRUCTURES.includes(args.structure));

/** The ground's side of service 13: it splits, joins, and asks again for whatever is lost. */
export class LargeDataCourier implements Courier {
  private readonly joiners = new Map<number, Joiner | 'whole'>();
  private readonly partCame = new Signal();
  private readonly recordChanged = new Signal();
  private readonly receiptCame = new Signal();
  private readonly uplinkTurns = new Mutex();
  private readonly followed = new WeakSet<CommandRecord>();
  private receipt: Siblings = {};
  private uplinksWaiting = 0;

  constructor(
    private readonly ground: Ground,
    private readonly start: (sequence: Sequence<unknown>) => void,
  ) {
    ground.packets.subscribe((packet) => this.hear(packet));
    ground.tracker.updates.subscribe((record) => {
      this.recordChanged.raise();
      if (record.origin !== 'ground' || !mayGetLongReply(record) || this.followed.has(record))
        return;
      this.followed.add(record);
      ground.tracker.hold(record);
      start(this.awaitReply(record));
    });
  }

  submit(name: string, args: unknown): CommandRecord | undefined {
    const { ground } = this;
    const command = compileCommand(ground.protocol, { name, args });
    if (command.packet.length <= NORMAL_PACKET_BYTES) return undefined;
    if (this.uplinksWaiting === MOST_WAITING)
      throw new InputError(
        `${MOST_WAITING} long commands are waiting; send again when one has gone`,
      );
    const record = ground.tracker.open(ground.protocol.keyOf(command.packet), command, 'ground');
    this.uplinksWaiting++;
    ground.tracker.hold(record);
    this.start(this.uplinkTurns.hold(this.sendUp(record)));
    return record;
  }

  /** Unfollowed, and without an acknowledgement. One that the link refuses counts as lost. */
  private tell(name: keyof typeof largeDataService, args: Siblings): void {
    const { packet } = compileCommand(this.ground.protocol, { name, args });
    this.ground.transmit(amended(packet, { ack: 0 }));
  }

  private hear(packet: Packet): void {
    const { name, values } = packet;
    if (
      name === largeDataService.partReceived.name ||
      name === largeDataService.uplinkAborted.name
    ) {
      this.receipt = values;
      this.receiptCame.raise();
    }
    if (name === largeDataService.downlinkAborted.name) this.joiners.delete(values.unit as number);
    const part = downlinkPartOf(packet);
    if (part) this.join(part);
  }

  private join(part: Part & { readonly unit: number }): void {
    const { unit } = part;
    let joiner = this.joiners.get(unit);
    if (joiner === 'whole') return;
    if (!joiner) {
      this.joiners.set(unit, (joiner = new Joiner()));
      this.start(this.fetchMissing(unit, joiner));
    }
    const whole = joiner.add(part);
    this.partCame.raise();
    if (!whole) return;
    this.joiners.set(unit, 'whole');
    this.tell('confirmDownlink', { unit, parts: joiner.partCount });
    this.ground.receive(whole, true);
  }

  private *fetchMissing(unit: number, joiner: Joiner): Sequence {
    const { joiners } = this;
    for (let silences = 0; joiners.get(unit) === joiner && silences < MOST_TRIES;) {
      if (yield* this.partCame.wait(PATIENCE.part)) silences = 0;
      else if (joiners.get(unit) === joiner) {
        silences++;
        for (const part of joiner.missing) this.tell('repeatPart', { unit, part });
      }
    }
    // A part that was asked for twice may still be on its way.
    if (joiners.get(unit) === 'whole') yield PATIENCE.answer;
    else this.ground.damage.publish({ reason: `long report ${unit} lacks a part` });
    joiners.delete(unit);
  }

  /** TM[1,1] overtakes a long reply, and may be lost, so here the reply is what completes. */
  private *awaitReply(record: CommandRecord): Sequence {
    const isOpen = (): boolean => record.status === 'pending' && record.replies.length === 0;
    const isJoining = (): boolean => [...this.joiners.values()].some((each) => each !== 'whole');
    for (let tries = 1; isOpen() && tries <= MOST_TRIES; tries++) {
      if (tries > 1) this.ground.transmit(record.command.packet);
      do yield* this.awaitChange(isOpen);
      while (isOpen() && isJoining());
    }
    // Over a wire, TM[1,1] is just behind.
    if (record.steps.length === 0) yield* this.recordChanged.wait(PATIENCE.part);
    this.ground.tracker.release(record, record.replies.length > 0 ? 'completed' : 'timeout');
  }

  /** Until `isOpen` fails, or an answer is overdue. */
  private *awaitChange(isOpen: () => boolean): Sequence {
    const step = PATIENCE.answer / 10;
    for (let waited = 0; isOpen() && waited < PATIENCE.answer; waited += step)
      yield* this.recordChanged.wait(step);
  }

  private *sendUp(record: CommandRecord): Sequence {
    const packet = amended(record.command.packet, { peerId: APP.ground });
    const parts = partsOf(packet, UPLINK_PART_BYTES);
    const unit = sequenceCountOf(packet) & 0xff;
    const isUnanswered = (): boolean => record.steps.length === 0;
    let outcome: 'received' | 'dropped' | 'silence' = 'dropped';
    for (let tries = 0; outcome === 'dropped' && isUnanswered() && tries < MOST_TRIES; tries++) {
      for (const part of parts) {
        outcome = yield* this.sendPart(unit, part, isUnanswered);
        if (outcome !== 'received') break;
      }
    }
    // The last part, sent again, makes COMMS repeat the command's TM[1,1] or TM[1,2].
    for (const part of outcome === 'received' ? parts.slice(-1) : []) {
      for (let tries = 0; isUnanswered() && tries < MOST_TRIES; tries++) {
        yield* this.awaitChange(isUnanswered);
        if (isUnanswered()) this.tellPart(unit, part);
      }
    }
    this.uplinksWaiting--;
    this.ground.tracker.release(record, isUnanswered() ? 'timeout' : 'completed');
  }

  private *sendPart(
    unit: number,
    part: Part,
    isUnanswered: () => boolean,
  ): Sequence<'received' | 'dropped' | 'silence'> {
    for (let tries = 0; isUnanswered() && tries < MOST_TRIES; tries++) {
      this.tellPart(unit, part);
      while (yield* this.receiptCame.wait(PATIENCE.receipt)) {
        const { receipt } = this;
        if (receipt.unit !== unit) continue;
        if (receipt.part === undefined) return 'dropped';
        if (receipt.part === part.index) return 'received';
      }
    }
    return 'silence';
  }

  private tellPart(unit: number, part: Part): void {
    this.tell(`${placeOf(part)}UplinkPart`, { unit, part: part.index, content: part.bytes });
  }
}
