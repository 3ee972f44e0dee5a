import type { RecordLayout, Scalar, Siblings } from '../core/layout/index.js';
import type { UnixTime } from '../core/utc.js';
import type { Dictionary, EventType, LogLevel, Parameter } from '../protocol/dictionary.js';
import type { Damage } from '../protocol/space-packet.js';

export interface CommandType {
  readonly name: string;
  readonly node: string;
  /** What the protocol calls it, such as `TC[17,1]`. */
  readonly label: string;
  readonly about: string;
  readonly args: RecordLayout;
  readonly dangerous: boolean;
}

export type Stage = 'accepted' | 'started' | 'progressed' | 'completed';

/** What a node says of a command. */
export interface Verification {
  readonly commandKey: number;
  readonly stage: Stage;
  /** Present if the stage failed. */
  readonly failure?: { readonly code: string; readonly reason: string; readonly entry?: number };
  readonly stepId?: number;
  /** True where a command gets one report, so that no `accepted` comes first. */
  readonly isOnly?: boolean;
}

export interface Sample {
  readonly parameter: Parameter;
  readonly value: Scalar;
}

/** What a packet means, where it means more than its fields. */
export interface Meaning {
  readonly samples?: readonly Sample[];
  /** Fields whose bytes are only filler, named as `sets[1].volts` is. They are shown as NaN. */
  readonly blanks?: ReadonlySet<string>;
  readonly event?: { readonly type: EventType; readonly data: Siblings };
  readonly log?: { readonly uptimeMs: number; readonly level: LogLevel; readonly text: string };
  readonly verification?: Verification;
  /** The key of the command that it is a reply to, where the protocol can tell. */
  readonly answers?: number;
}

export interface Packet {
  readonly ok: true;
  readonly bytes: Uint8Array;
  readonly isCommand: boolean;
  /** Empty if no node of the mission has this APID. */
  readonly node: string;
  readonly name: string;
  /** The node's, where the packet carries none. */
  readonly apid: number;
  /** 0 where the protocol does not count. */
  readonly sequenceCount: number;
  readonly service: number | undefined;
  readonly subtype: number | undefined;
  /** By the node's clock. */
  readonly time: UnixTime | undefined;
  /** True if it answers a command from this ground. */
  readonly isReply: boolean;
  /** Describes `values`, which lie in `bytes` from `dataOffset`. */
  readonly layout: RecordLayout;
  readonly values: Siblings;
  readonly dataOffset: number;
  readonly meaning: Meaning;
}

/** Tells packets that a store plays back from live ones. */
export interface Playback {
  /** The packet as it was made. Nothing if it is live. */
  decode(bytes: Uint8Array): Packet | Damage | undefined;
}

/** All that the ground needs to know of a mission's protocol. It may remember what it has seen. */
export interface GroundProtocol {
  readonly dictionaries: readonly Dictionary[];
  readonly commands: readonly CommandType[];
  readonly playback?: Playback;
  /** With `storedAs`, the command comes from on board, and that number tells it from others. */
  encode(command: CommandType, values: Siblings, storedAs?: number): Uint8Array;
  /** A command inside another. Without it, that is a whole packet from `encode`. */
  encodeCarried?(command: CommandType, values: Siblings): Uint8Array;
  /** What verification reports will call this command packet. */
  keyOf(packet: Uint8Array): number;
  decode(bytes: Uint8Array): Packet | Damage;
  /** The packets in a frame, each fit for `decode`. Without it, a frame is one packet. */
  split?(frame: Uint8Array): readonly Uint8Array[];
  /** How many were lost before this live packet. Without it, CCSDS counts tell, for each APID. */
  missedBefore?(packet: Packet): number;
}

/** A parameter's or event's name, with its node in front where a mission has several. */
export function qualify(protocol: GroundProtocol, node: string, name: string): string {
  return protocol.dictionaries.length > 1 ? `${node}.${name}` : name;
}
