import { minutes } from '../../core/index.js';
import type { Mission } from '../../spacecraft/index.js';
import { links, UpsatProtocol } from '../../upsat-bus/index.js';
import { campaign } from './campaign.js';
import { buildTtSat } from './hardware.js';
import { adcsProfile, commsProfile, epsProfile, obcProfile } from './profiles.js';
import { failureSheets, monitorSheets } from './sheets.js';

export const ttSat: Mission = {
  name: 'tt-sat',
  about: 'A student CubeSat: UPSat’s four nodes, each on a time-triggered table',
  keyParameters: [
    'obc.mode',
    'eps.batteryVolts',
    'eps.solarWatts',
    'eps.ambientCelsius',
    'adcs.control',
    'adcs.rate',
    'adcs.pointingError',
    'obc.powerCycles',
  ],
  monitorSheets,
  failureSheets,
  campaign,
  isInOrbit: true,
  warmUp: minutes(2),
  liveSpeed: 60,
  links,
  createProtocol: () => new UpsatProtocol([obcProfile, epsProfile, adcsProfile, commsProfile]),
  build: buildTtSat,
};
