import { minutes } from '../../core/index.js';
import type { Mission } from '../../spacecraft/index.js';
import { adcsProfile, commsProfile, epsProfile, obcProfile } from '../../upsat-bus/flight/index.js';
import { links, OBC_BOARD, UpsatProtocol } from '../../upsat-bus/index.js';
import { campaign } from './campaign.js';
import { buildUpsat } from './hardware.js';
import { flyableObc } from './obc/flyable.js';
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
  chips: { obc: OBC_BOARD.chip },
};
