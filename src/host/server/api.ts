// What crosses the API, as docs/api.md describes it. Types only, so that the console can share them.
import type { Json, JsonObject, Notes } from '../../core/layout/index.js';
import type { Microseconds } from '../../core/time.js';
import type { UnixTime } from '../../core/utc.js';
import type { Check } from '../../protocol/recovery-policy.js';
import type { PartKind } from '../../sim/part.js';
import type { CommandEntry, EventEntry, PacketEntry } from '../archive/entries.js';

export type { NodeMonitors, ReportedMonitor } from '../../ground/pus/monitor-watch.js';
export type { CommandEntry, EventEntry, PacketEntry };

type Codes = readonly (readonly [name: string, code: number])[];

/** A layout without its codec. It names the layouts inside it by their place in `Form.shapes`. */
export type Shape = Notes &
  (
    | {
        readonly kind: 'integer' | 'float';
        readonly min?: number;
        readonly max?: number;
        readonly names?: Codes;
      }
    | { readonly kind: 'enumeration'; readonly labels: Codes }
    | { readonly kind: 'boolean' | 'packet' | 'time' | 'duration' }
    | { readonly kind: 'text' | 'bytes'; readonly size?: number }
    | { readonly kind: 'list'; readonly size?: number; readonly item: number }
    | { readonly kind: 'record'; readonly fields: Readonly<Record<string, number>> }
    | {
        readonly kind: 'variant';
        readonly tag: string;
        readonly cases: Readonly<Record<string, number>>;
      }
    | {
        readonly kind: 'deduced';
        readonly from: string;
        readonly cases: Readonly<Record<string, number>>;
        readonly otherwise?: number;
      }
  );

/** The arguments of a command or fault. Equal shapes stand once. */
export interface Form {
  readonly root: number;
  readonly shapes: readonly Shape[];
}

export interface ParameterInfo {
  /** With its node in front, where the mission has several. */
  readonly name: string;
  readonly node: string;
  readonly about: string;
  readonly kind: 'integer' | 'float' | 'boolean' | 'enumeration';
  readonly unit?: string;
  readonly labels?: Codes;
  /** All that a number can be. */
  readonly range?: { readonly min: number; readonly max: number };
  readonly limits?: { readonly low: number; readonly high: number };
  /** How often it is reported unasked. */
  readonly period?: Microseconds;
  /** The series of the truth that it measures. */
  readonly truth?: string;
}

export interface CommandInfo {
  readonly name: string;
  readonly node: string;
  readonly label: string;
  readonly about: string;
  readonly dangerous: boolean;
  readonly argumentNames: readonly string[];
}

/** A row of the monitor sheet, whether or not its node can report it. */
export interface MonitorInfo {
  readonly node: string;
  readonly monitorId: number;
  /** Both by name, without the node. */
  readonly parameter: string;
  readonly events: readonly string[];
  readonly interval: Microseconds;
  readonly repetitions: number;
  readonly check: Check;
}

export interface FaultInfo {
  readonly name: string;
  readonly about: string;
  readonly form: Form;
  /** How long it lasts unless told otherwise; null if it is over at once. */
  readonly until: string | null;
}

export interface PartInfo {
  readonly name: string;
  readonly kind: PartKind;
  readonly about: string;
  readonly connectedTo: readonly string[];
  readonly canPowerCycle: boolean;
  readonly faults: readonly FaultInfo[];
}

export interface MissionInfo {
  readonly name: string;
  readonly about: string;
  readonly seed: number;
  /** Whether it has the routes under `/orbit`. */
  readonly isInOrbit: boolean;
  /** False for the ground station of a real satellite: it has no parts, and its clock is fixed. */
  readonly isSimulated: boolean;
  /** The nodes that real ones stand in for. */
  readonly outside: readonly string[];
  readonly nodes: readonly string[];
  readonly keyParameters: readonly string[];
  readonly parameters: readonly ParameterInfo[];
  readonly commands: readonly CommandInfo[];
  readonly parts: readonly PartInfo[];
  readonly promises: readonly { readonly name: string; readonly about: string }[];
  readonly monitors: readonly MonitorInfo[];
  /** What the monitor sheet has each event do. */
  readonly actions: readonly {
    readonly node: string;
    readonly event: string;
    readonly text: string;
  }[];
}

export interface ServerStatus {
  readonly at: UnixTime;
  readonly elapsed: Microseconds;
  readonly speed: number | 'max';
  readonly paused: boolean;
  readonly mode: string;
  /** What each node's clock shows, going by its last packet. */
  readonly clocks: Readonly<Record<string, UnixTime>>;
  readonly health: Readonly<Record<string, 'ok' | 'off' | 'faulty'>>;
  readonly faults: readonly { readonly name: string; readonly text: string }[];
  /** What is wrong at this moment, by invariant. */
  readonly broken: Readonly<Record<string, string>>;
  /** The same for invariants that are not due yet, so soon after the start. */
  readonly settling: Readonly<Record<string, string>>;
  readonly counts: { readonly received: number; readonly damaged: number; readonly missed: number };
  /** Changes whenever `/api/monitors` may have. */
  readonly monitorRevision: number;
  readonly archiveFailure?: string;
}

export type Values = Readonly<Record<string, { readonly value: Json; readonly at: UnixTime }>>;

export interface History {
  readonly name: string;
  readonly from: UnixTime;
  readonly to: UnixTime;
  /** How many samples the points stand for. */
  readonly count: number;
  readonly points: readonly (readonly [at: UnixTime, value: number | string])[];
}

export interface PacketField {
  readonly name: string;
  readonly value: Json;
  readonly unit?: string;
  readonly offset: number;
  readonly size: number;
}

export interface PacketDetail extends PacketEntry {
  readonly header: JsonObject;
  readonly fields: readonly PacketField[];
  /** Its layout has changed since it was archived. The fields are then its archived samples. */
  readonly isOfOtherDictionary?: true;
}

export interface CommandRequest {
  readonly name: string;
  readonly args?: unknown;
  /** Needed for a dangerous command. */
  readonly confirmed?: boolean;
  readonly wait?: boolean;
}

/** A command that has been encoded but not sent, or why it cannot be. */
export type CommandCheck =
  | { readonly ok: true; readonly text: string; readonly hex: string; readonly dangerous: boolean }
  | { readonly ok: false; readonly error: string };

/** One message of the WebSocket. The first has all values; later ones those that came since. */
export interface Update {
  readonly status: ServerStatus;
  readonly values: Values;
  readonly events: readonly EventEntry[];
  readonly commands: readonly CommandEntry[];
  /** Events and commands that there was no room for. The archive has them. */
  readonly omitted: number;
}
