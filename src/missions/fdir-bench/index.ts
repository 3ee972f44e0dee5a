import { PusProtocol } from '../../ground/pus/pus-protocol.js';
import type { Mission } from '../../spacecraft/mission.js';
import { campaign } from './campaign.js';
import { profile } from './dictionary.js';
import { benchContract } from './flight/firmware.js';
import { benchNodes } from './flyable.js';
import { buildBench } from './hardware.js';
import { failureSheets, monitorSheets } from './sheets.js';

export const fdirBench: Mission = {
  name: 'fdir-bench',
  about: 'AcubeSAT’s two-sensor bench for fault detection, isolation and recovery',
  keyParameters: ['temperature', 't1', 't2', 'tMcu', 't1Status', 't2Status', 'bootCount'],
  monitorSheets,
  failureSheets,
  firmware: benchContract,
  campaign,
  flyable: benchNodes,
  createProtocol: () => new PusProtocol([profile]),
  build: buildBench,
};
