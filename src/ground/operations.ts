import type { Elements } from '../astro/elements.js';
import type { Station } from '../astro/station.js';
import type { Microseconds } from '../core/time.js';
import type { Timeline } from '../core/timeline.js';
import type { UnixTime } from '../core/utc.js';
import type { FirmwareContract } from '../flight/boot/firmware.js';
import type { MissionLinks } from './links.js';
import type { MissionProtocol } from './mission-protocol.js';
import type { MonitorSheet } from './sheets/monitor-sheet.js';
import type { TimedGround } from './timed-ground.js';

/** What a ground station needs of a mission. */
export interface GroundMission {
  readonly name: string;
  readonly about: string;
  /** The parameters that views and reports show first. */
  readonly keyParameters: readonly string[];
  /** Sheets as CSV text, by name. The first is the default. */
  readonly monitorSheets: Readonly<Record<string, string>>;
  /** Rows that stand beside each of those sheets, but for what that sheet has too. As CSV. */
  readonly partMonitors?: string;
  /** What it asks of a firmware image, if it takes any. */
  readonly firmware?: FirmwareContract;
  /** Without them, a station builds the spacecraft once, to learn them. */
  readonly links?: MissionLinks;
  createProtocol(): MissionProtocol;
}

/** What passes are foretold from. */
export interface Tracking {
  readonly elements: Elements;
  readonly station: Station;
}

/** A satellite as its operators have it, real or simulated: all that archive, server and views need. */
export interface Operations {
  readonly mission: GroundMission;
  readonly ground: TimedGround;
  readonly monitors: MonitorSheet;
  readonly timeline: Timeline;
  /** The date at time zero. */
  readonly start: UnixTime;
  readonly now: Microseconds;
  readonly tracking: Tracking | undefined;
}
