import { minutes } from '../../core/time.js';
import type { Mission } from '../../spacecraft/mission.js';
import { campaign } from './campaign.js';
import { UpsatProtocol } from '../../upsat-bus/ground/protocol.js';
import { buildUpsat } from './hardware.js';
import { links } from '../../upsat-bus/links.js';
import { flyableObc } from './obc/flyable.js';
import { adcsProfile, commsProfile, epsProfile, obcProfile } from '../../upsat-bus/profiles.js';
import { failureSheets, monitorSheets } from './sheets.js';

export const upsat: Mission = {
  name: 'upsat',
  about: 'UPSat, a 2U of QB50: four nodes on UARTs, in its own dialect of PUS-A',
  keyParameters: [
    'eps.batteryVolts',
    'eps.batteryAmps',
    'eps.batteryCelsius',
    'eps.level',
    'adcs.roll',
    'adcs.yawRate',
    'comms.framesSent',
    'obc.boots',
  ],
  monitorSheets,
  failureSheets,
  campaign,
  isInOrbit: true,
  warmUp: minutes(3),
  liveSpeed: 60,
  links,
  createProtocol: () => new UpsatProtocol([obcProfile, epsProfile, adcsProfile, commsProfile]),
  build: buildUpsat,
  flyable: { obc: flyableObc },
};
