import { lookUp, type Microseconds, seconds, sumOf, toSeconds, Writer } from '../../core/index.js';
import { hdlc } from '../../protocol/index.js';
import type { LineEnds, World } from '../../sim/index.js';
import {
  APP,
  encodeMessage,
  EXTENDED_PACKET_BYTES,
  findFlaw,
  serviceOf,
  subtypeOf,
  testService,
} from '../../upsat-bus/flight/index.js';

const LINES = { eps: 'eps-uart', adcs: 'adcs-uart', comms: 'comms-uart', umbilical: 'umbilical' };
/** A pong is as long as its ping, and the OBC has reports of its own to send, so a peer must wait at times. */
const MOST_UNANSWERED = 4;
const BITS_PER_BYTE = 10;
const COUNT_MODULUS = 256;

interface Flood {
  readonly sent: number;
  readonly answered: number;
  /** The share of the time for which the four lines to the OBC were busy. */
  readonly load: number;
}

class Peer {
  sent = 0;
  answered = 0;
  busySeconds = 0;
  answeredAt: Microseconds = 0;
  private readonly frames: readonly Uint8Array[];

  constructor(
    world: World,
    private readonly line: LineEnds,
    peerId: number,
    private readonly pings: number,
  ) {
    const { ping, pong } = testService;
    const writer = new Writer();
    this.frames = Array.from({ length: COUNT_MODULUS }, (_, sequenceCount) => {
      const header = { appId: APP.obc, peerId, sequenceCount, ack: 0 };
      return hdlc.encode(encodeMessage(writer, header, ping, {}));
    });
    const deframer = hdlc.deframer(EXTENDED_PACKET_BYTES, {
      frame: (packet) => {
        const isPong = serviceOf(packet) === pong.service && subtypeOf(packet) === pong.subtype;
        if (!isPong || findFlaw(packet)) return;
        this.answered++;
        this.answeredAt = world.now;
        this.sendNext();
      },
      damage: () => undefined,
    });
    line.far.received.subscribe((bytes) => deframer.push(bytes));
    for (let count = 0; count < MOST_UNANSWERED; count++) this.sendNext();
  }

  private sendNext(): void {
    const frame = this.frames[this.sent % COUNT_MODULUS];
    if (!frame || this.sent === this.pings || !this.line.far.write(frame)) return;
    this.sent++;
    this.busySeconds += (BITS_PER_BYTE * frame.length) / this.line.baud;
  }
}

/**
 * UPSat's test of its OBC. A bench takes the place of the other three nodes, and fills all four UARTs
 * with pings until a quarter of `packets` has gone along each, or no more answers come.
 */
export function floodWithPings(world: World, packets: number): Flood {
  const { faults, timeline } = world;
  for (const node of ['eps', 'adcs', 'comms']) faults.inject(faults.parse(`${node}.dead`));
  const start = world.now;
  const peers = Object.entries(LINES).map(([name, line]) => {
    const peerId = APP[name as keyof typeof LINES];
    return new Peer(world, lookUp('line', line, world.lines), peerId, packets / 4);
  });
  const lastAnswerAt = (): Microseconds => Math.max(start, ...peers.map((each) => each.answeredAt));
  while (world.now - lastAnswerAt() < seconds(2)) timeline.runUntil(world.now + seconds(1));
  return {
    sent: sumOf(peers, ({ sent }) => sent),
    answered: sumOf(peers, ({ answered }) => answered),
    load:
      sumOf(peers, ({ busySeconds }) => busySeconds) /
      peers.length /
      toSeconds(lastAnswerAt() - start),
  };
}
