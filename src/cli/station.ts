import { ms } from '../core/time.js';
import type { Operations } from '../ground/operations.js';
import type { StationRole } from '../ground/radio/modem-terminal.js';
import type { Listener } from '../host/links/address.js';
import { openLink } from '../host/links/open.js';
import { Pacer } from '../host/pacer.js';
import { GroundStation } from '../ground/ground-station.js';
import { findGroundMission } from './find-mission.js';
import { loadMonitors } from './options.js';
import { loadTracking, type OrbitOptions } from './orbit-options.js';
import { note } from './output.js';
import { announceDemoKey, type KeyOptions, loadSecurity } from './radio-options.js';
import type { StationLink } from './station-link.js';

export interface StationOptions extends KeyOptions, OrbitOptions {
  readonly monitors?: string;
}

export interface OpenStation {
  readonly operations: Operations;
  /** The caller runs it. */
  readonly pacer: Pacer;
  /** The caller closes it. */
  readonly link: Listener;
}

export { type StationLink, stationLinkOption } from './station-link.js';

/**
 * A ground station for a real satellite, at the present time. One that lasts only for a client's
 * command does not wait for a server, and has no archive.
 */
export async function openStation(
  missionName: string,
  { way, url }: StationLink,
  options: StationOptions,
  { isBrief = false, keepsPackets = !isBrief }: StationRole & { readonly isBrief?: boolean } = {},
): Promise<OpenStation> {
  const { mission, links } = await findGroundMission(missionName);
  const monitors = await loadMonitors(mission, options.monitors);
  const radioSecurity = await loadSecurity(options);
  const tracking = await loadTracking(options, links.station, ms(Date.now()));
  const operations = new GroundStation(mission, links, {
    ...{ way, monitors, radioSecurity, tracking },
    keepsPackets,
    start: ms(Date.now()),
  });
  const pacer = Pacer.onWallClock(operations);
  const link = await openLink(operations.outside, url, {
    report: (news) => note(`${way}: ${news}`),
    role: 'connect',
    firstFailure: isBrief ? 'refuse' : undefined,
  });
  note(`${way} on ${link.url}`);
  if (way === 'radio') announceDemoKey(radioSecurity);
  return { operations, pacer, link };
}
