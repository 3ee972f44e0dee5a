import { seconds } from '../../core/index.js';
import type { Mission } from '../../spacecraft/index.js';
import { campaign } from './campaign.js';
import { firmwareContract } from './cdhs/flight/firmware.js';
import { IcpProtocol } from './ground/protocol.js';
import { buildEstcube } from './hardware.js';
import { links } from './links.js';
import { PROFILES } from './profiles.js';
import { failureSheets, monitorSheets } from './sheets.js';

export const estcube1: Mission = {
  name: 'estcube-1',
  about: 'A 1U on a mesh of UARTs: commands that carry commands, and repair from the ground',
  keyParameters: [
    'cdhs.mode',
    'cdhs.processor',
    'cdhs.slot',
    'cdhs.timers',
    'cdhs.errorCount',
    'eps.batteryVolts',
    'eps.batteryAmps',
    'com.groundSilence',
  ],
  monitorSheets,
  failureSheets,
  firmware: firmwareContract,
  campaign,
  isInOrbit: true,
  warmUp: seconds(40),
  liveSpeed: 10,
  links,
  createProtocol: () => new IcpProtocol(PROFILES),
  build: buildEstcube,
};
