import type { Elements } from '../../astro/elements.js';
import type { Station } from '../../astro/station.js';
import type { Microseconds } from '../../core/time.js';
import type { UnixTime } from '../../core/utc.js';
import type { SharedFact } from '../../flight/runtime/facts.js';
import type { Tailoring } from '../../protocol/pus/tailoring.js';
import type { ProgramImage } from '../../sim/cortex-m/image.js';
import type { PanelGroup } from '../../sim/power/solar-array.js';
import type { Structure } from '../../sim/space/torques.js';
import type { MassSpec } from '../../sim/thermal/structure.js';
import type { CampaignPlan } from '../campaign-plan.js';
import type { Contribution } from './contribution.js';
import type { NodeOutline, Outline } from './outline.js';
import type { NodeChip } from './pin-map.js';

/** A switched output of the EPS. */
export interface ChannelSpec {
  readonly name: string;
  /**
   * `always`: on from boot. `essential` and `optional`: on unless a part holds it off, and only an
   * optional one can be given up. `manual`: the part that asked for it does the switching.
   */
  readonly use: 'always' | 'essential' | 'optional' | 'manual';
  /** The node that it counts towards in the power budget. That of its part, unless given. */
  readonly subsystem?: string;
}

/** All about one concern: models, flight code, dictionary entries, monitors, invariants, FMEA rows. */
export interface NodePart {
  /** A node has one part of each name. */
  readonly name: string;
  /** Parts that it cannot do without. Each is added, unless that node lists one of its name. */
  readonly needs?: readonly NodePart[];
  readonly needsOnHub?: readonly NodePart[];
  readonly needsOnEps?: readonly NodePart[];
  /** What the spacecraft must declare for it. */
  readonly requires?: readonly ('orbit' | 'power')[];
  /** `eps` makes its node the one that hangs on the battery. Without an `essential` one, no ground is heard. */
  readonly role?: 'eps' | 'essential';
  /** True if a spacecraft may have it on several nodes. */
  readonly isPerNode?: boolean;
  readonly channels?: readonly ChannelSpec[];
  readonly shares?: readonly SharedFact[];
  /** The invariants that cannot hold without its node. */
  readonly serves?: readonly string[];
  design(node: NodeOutline, spacecraft: Outline): Contribution;
}

/** Ids that must never move, as once a satellite has flown. Parameters are reported in this order. */
export interface PinnedIds {
  readonly parameters?: Readonly<Record<string, number>>;
  readonly events?: Readonly<Record<string, number>>;
}

export interface NodeDeclaration {
  readonly about: string;
  /** Its place among the nodes, from 1, unless given. */
  readonly apid?: number;
  /** What each of its computers draws, without their devices. */
  readonly watts: number;
  /** True for two computers on one set of devices. */
  readonly hasSpare: boolean;
  readonly watchdogTimeout: Microseconds;
  /** Of the report `status`, which has every parameter. */
  readonly reportPeriod: Microseconds;
  readonly tailoring?: Partial<Tailoring>;
  readonly ids?: PinnedIds;
  readonly chip?: NodeChip;
  /** What its chip runs. Without one, its parts' flight code runs. */
  readonly image?: () => ProgramImage;
  readonly parts: readonly NodePart[];
}

export interface Body extends Structure {
  /** Of the frame, panels and boards together. */
  readonly joulesPerKelvin: number;
  /** How many solar cells fit on a long side, and on an end. */
  readonly cellsThatFit: { readonly side: number; readonly end: number };
}

export interface OrbitSpec {
  /** For a flight that begins at this date. */
  elementsAt(start: UnixTime): Elements;
}

export interface NamedStation {
  readonly name: string;
  readonly station: Station;
}

export interface BatterySpec {
  readonly series: number;
  readonly parallel: number;
  readonly cellAmpHours: number;
  /** From 0 to 1, at ejection. */
  readonly charge: number;
}

export interface PowerSpec {
  readonly battery: BatterySpec;
  /** A group for each MPPT, or what makes them for the body. */
  readonly panels: readonly PanelGroup[] | ((body: Body) => readonly PanelGroup[]);
  /** Gives the channels their codes, from 0. Those that it leaves out follow. */
  readonly channels?: readonly string[];
}

export interface SpacecraftDeclaration {
  readonly name: string;
  readonly about?: string;
  readonly body?: Body;
  /** Without one it stands on a bench. */
  readonly orbit?: OrbitSpec;
  /** The first is the home station, for which passes are forecast. */
  readonly stations?: readonly NamedStation[];
  /** Without it, every node always has power. */
  readonly power?: PowerSpec;
  /** Lumps beside `structure` and `battery`, for heaters and thermometers. */
  readonly masses?: Readonly<Record<string, MassSpec>>;
  /** What joins all nodes. */
  readonly buses?: { readonly can?: NodePart };
  /** The first is the hub: it has the umbilical, and all telemetry passes it. */
  readonly nodes: Readonly<Record<string, NodeDeclaration>>;
  /** Sheets as CSV text, by name. The first of each kind is the default. The parts' rows are added. */
  readonly monitors?: Readonly<Record<string, string>>;
  readonly fmea?: Readonly<Record<string, string>>;
  /** True to leave the parts' rows out, so that those sheets are all there is. */
  readonly areSheetsWhole?: boolean;
  /** What the design is known not to survive, beside what the parts say. */
  readonly waivers?: CampaignPlan['limits'];
  /** Added to what the parts give. */
  readonly campaign?: Omit<CampaignPlan, 'limits'>;
  /** In place of those that the parts name. */
  readonly keyParameters?: readonly string[];
}
