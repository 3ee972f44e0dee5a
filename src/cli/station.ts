import { lookUp } from '../core/errors.js';
import { ms } from '../core/time.js';
import type { Listener } from '../host/links/address.js';
import { openLink } from '../host/links/open.js';
import { Pacer } from '../host/pacer.js';
import { plainStation } from '../spacecraft/plain-station.js';
import { DEFAULT_SEED, Simulation } from '../spacecraft/simulation.js';
import { findMission } from './find-mission.js';
import { loadMonitors } from './options.js';
import { note } from './output.js';
import { announceDemoKey, type KeyOptions, loadSecurity } from './radio-options.js';
import type { StationLink } from './station-link.js';

export interface StationOptions extends KeyOptions {
  readonly monitors?: string;
}

export interface Station {
  /** It has a ground and a clock, and no parts. */
  readonly simulation: Simulation;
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
  { isBrief } = { isBrief: false },
): Promise<Station> {
  const mission = await findMission(missionName);
  const monitors = await loadMonitors(mission, options.monitors);
  const radioSecurity = await loadSecurity(options);
  const simulation = new Simulation(plainStation(mission, way, { keepsPackets: !isBrief }), {
    ...{ monitors, radioSecurity },
    seed: DEFAULT_SEED,
    start: ms(Date.now()),
  });
  const pacer = Pacer.onWallClock(simulation.world);
  const outside = lookUp('link', 'outside', new Map(Object.entries(simulation.spacecraft.links)));
  const link = await openLink(outside, url, {
    report: (news) => note(`${way}: ${news}`),
    role: 'connect',
    firstFailure: isBrief ? 'refuse' : undefined,
  });
  note(`${way} on ${link.url}`);
  if (way === 'radio') announceDemoKey(radioSecurity);
  return { simulation, pacer, link };
}
