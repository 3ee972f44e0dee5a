import { concatBytes } from '../core/bytes.js';
import { InputError, lookUp } from '../core/errors.js';
import { type Json, present, type Scalar } from '../core/layout/index.js';
import type { Microseconds } from '../core/time.js';
import { Topic } from '../core/topic.js';
import type { Parameter } from '../protocol/dictionary.js';
import type { BarePacketRules } from '../protocol/framing/bare-packets.js';
import type { Framing } from '../protocol/framing/framing.js';
import { nextSequenceCount, SEQUENCE_MODULUS } from '../protocol/space-packet.js';
import { compileCommand, type CompiledCommand } from './commands.js';
import { type GroundProtocol, type Packet, qualify } from './protocol.js';
import { type CommandRecord, Tracker } from './tracker.js';

/** The far end of a line to a node: its own bytes, framing included. */
export interface GroundLink {
  readonly framing: Framing;
  readonly maxPacketBytes: number;
  /** How its packets are found without framing: as PUS-C's, unless given. */
  readonly rules?: BarePacketRules;
  readonly received: Topic<Uint8Array>;
  /** All of `bytes`, or none if there is no room for them now. */
  write(bytes: Uint8Array): boolean;
}

/** Frames a packet, behind a delimiter that closes any noise on the line. */
export function frameFor(link: GroundLink, packet: Uint8Array): Uint8Array {
  return concatBytes([Uint8Array.of(link.framing.delimiter), link.framing.encode(packet)]);
}

/** The latest that the ground has heard of a parameter. */
export class Reading {
  value: Scalar | undefined;
  receivedAt: Microseconds = -Infinity;

  constructor(
    readonly node: string,
    readonly parameter: Parameter,
  ) {}

  /** For people and JSON. */
  get shown(): Json {
    return this.value === undefined ? null : present(this.parameter.type, this.value);
  }
}

/** A ground station on one link: it sends commands, follows them, and decodes what comes down. */
export class Ground {
  /** Live packets. */
  readonly packets = new Topic<Packet>();
  /**
   * Packets played back from an on-board store, with the bytes and the time that they were made
   * with. They appear nowhere else. One may have been heard before, live or played back.
   */
  readonly replayed = new Topic<Packet>();
  readonly damage = new Topic<{ readonly reason: string; readonly bytes?: Uint8Array }>();
  readonly tracker: Tracker;
  readonly readings: ReadonlyMap<string, Reading>;
  readonly counts = { received: 0, damaged: 0, missed: 0 };
  private readonly readingsByParameter = new Map<Parameter, Reading>();
  private readonly expectedCounts = new Map<number, number>();

  constructor(
    readonly protocol: GroundProtocol,
    private readonly link: GroundLink,
    private readonly now: () => Microseconds,
  ) {
    const readings = new Map<string, Reading>();
    for (const { name: node, parameters } of protocol.dictionaries) {
      for (const parameter of parameters.values()) {
        const reading = new Reading(node, parameter);
        readings.set(qualify(protocol, node, parameter.name), reading);
        this.readingsByParameter.set(parameter, reading);
      }
    }
    this.readings = readings;
    this.tracker = new Tracker(now);
    const deframer = link.framing.deframer(link.maxPacketBytes, {
      frame: (bytes) => this.receive(bytes),
      damage: (reason) => this.reportDamage(reason),
    });
    link.received.subscribe((bytes) => deframer.push(bytes));
  }

  /** The latest of every parameter, for people and JSON. */
  get shown(): Record<string, Json> {
    return Object.fromEntries([...this.readings].map(([name, { shown }]) => [name, shown]));
  }

  reading(name: string): Reading {
    return lookUp('parameter', name, this.readings);
  }

  /** The latest value of a parameter, if any has come. */
  value(name: string): Scalar | undefined {
    return this.reading(name).value;
  }

  /** Sends a command and returns at once. The record fills in as reports arrive. */
  submit(name: string, args?: unknown): CommandRecord {
    const command = compileCommand(this.protocol, { name, args });
    if (!this.transmit(command.packet)) {
      throw new InputError('the uplink is full; send again when it has drained');
    }
    for (const inner of command.nested) this.expectStored(inner);
    return this.tracker.open(this.protocol.keyOf(command.packet), command, 'ground');
  }

  /** Sends a packet as it is, and does not follow it. False if the link does not take it now. */
  transmit(packet: Uint8Array): boolean {
    return this.link.write(frameFor(this.link, packet));
  }

  /** Tells of a command that lies on board, so that its release is recognised. */
  expectStored(command: CompiledCommand): void {
    this.tracker.expect(this.protocol.keyOf(command.packet), command);
  }

  /** For a frame that came some other way than over the link, or was joined from parts. */
  receive(frame: Uint8Array, isJoined = false): void {
    const { protocol } = this;
    if (protocol.split) for (const bytes of protocol.split(frame)) this.take(bytes, isJoined);
    else this.take(frame, isJoined);
  }

  private take(bytes: Uint8Array, isJoined: boolean): void {
    const replayed = this.protocol.playback?.decode(bytes);
    const packet = replayed ?? this.protocol.decode(bytes);
    if (!packet.ok) {
      this.reportDamage(packet.reason, bytes);
      return;
    }
    if (replayed) {
      this.replayed.publish(packet);
      return;
    }
    // Its own count lies before those of its parts, and was taken for a gap when they began.
    if (isJoined) this.counts.missed = Math.max(0, this.counts.missed - 1);
    else this.count(packet);
    const { samples = [], verification, answers } = packet.meaning;
    const now = this.now();
    for (const { parameter, value } of samples) {
      const reading = this.readingsByParameter.get(parameter);
      if (!reading) continue;
      reading.value = value;
      reading.receivedAt = now;
    }
    this.packets.publish(packet);
    if (answers !== undefined || (packet.isReply && !verification)) this.tracker.reply(packet);
    if (verification) this.tracker.verify(verification);
  }

  private count(packet: Packet): void {
    this.counts.received++;
    this.counts.missed += this.protocol.missedBefore?.(packet) ?? this.gapBefore(packet);
  }

  private gapBefore({ apid, sequenceCount }: Packet): number {
    const expected = this.expectedCounts.get(apid) ?? sequenceCount;
    const gap = (sequenceCount - expected + SEQUENCE_MODULUS) % SEQUENCE_MODULUS;
    this.expectedCounts.set(apid, nextSequenceCount(sequenceCount));
    // A node that has restarted counts from 0 again, which is no gap.
    return sequenceCount !== 0 && gap < SEQUENCE_MODULUS / 2 ? gap : 0;
  }

  private reportDamage(reason: string, bytes?: Uint8Array): void {
    this.counts.damaged++;
    this.damage.publish({ reason, bytes });
  }
}
