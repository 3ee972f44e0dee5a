import { minutes } from '../../core/time.js';
import type { Mission } from '../../spacecraft/mission.js';
import { profile as adcs } from './adcs/dictionary.js';
import { campaign } from './campaign.js';
import { profile as comms } from './comms/dictionary.js';
import { profile as eps } from './eps/dictionary.js';
import { failureSheets } from './failure-sheet.js';
import { ReferenceProtocol } from './ground/protocol.js';
import { buildReference } from './hardware.js';
import { monitorSheets } from './monitor-sheet.js';
import { profile as obc } from './obc/dictionary.js';
import { referenceContract } from './obc/flight/firmware.js';
import { profile as payload } from './payload/dictionary.js';

export const reference: Mission = {
  name: 'reference',
  about: 'A whole 3U in orbit: five nodes, from ejection to science',
  keyParameters: [
    'obc.mode',
    'eps.charge',
    'eps.solarWatts',
    'adcs.control',
    'adcs.rate',
    'adcs.pointingError',
    'eps.chipCelsius',
    'obc.computer',
  ],
  monitorSheets,
  failureSheets,
  firmware: referenceContract,
  isInOrbit: true,
  warmUp: minutes(3),
  liveSpeed: 60,
  campaign,
  createProtocol: () => new ReferenceProtocol([obc, eps, adcs, comms, payload]),
  build: buildReference,
};
