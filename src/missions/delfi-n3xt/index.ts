import { seconds } from '../../core/index.js';
import type { Mission } from '../../spacecraft/index.js';
import { campaign } from './campaign.js';
import { DelfiProtocol } from './ground/protocol.js';
import { buildDelfi } from './hardware/satellite.js';
import { links } from './links.js';
import { failureSheets, monitorSheets } from './sheets.js';

export const delfiN3xt: Mission = {
  name: 'delfi-n3xt',
  about:
    'A 3U on one I²C bus: a ladder of resets that frees it, and two computers that name the culprit',
  keyParameters: [
    'mode',
    'master',
    'radio',
    'stuckBusCount',
    'lastCulprit',
    'unreachable',
    'delayLeft',
    'obcTemperature',
  ],
  monitorSheets,
  failureSheets,
  warmUp: seconds(10),
  campaign,
  links,
  createProtocol: () => new DelfiProtocol(),
  build: buildDelfi,
};
