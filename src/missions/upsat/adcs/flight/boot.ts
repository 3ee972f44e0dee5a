import { startNode } from '../../../../flight/index.js';
import type { RecoveryPolicy } from '../../../../protocol/index.js';
import {
  type AdcsBoard,
  adcsDictionary as dictionary,
  adcsProfile,
  type AdcsSettings,
  announceBoot,
  pingEps,
  POOLS,
  sendEvents,
  serveTime,
  startMonitors,
  UpsatNode,
  wiredToObc,
} from '../../../../upsat-bus/flight/index.js';
import { followObcTime } from '../../flight/follow-obc.js';
import { Attitude } from './attitude.js';
import { startGps } from './gps.js';

export function bootAdcs(board: AdcsBoard, policy: RecoveryPolicy, settings: AdcsSettings): void {
  const node = startNode(board, dictionary);
  const subsystem = new UpsatNode(node, adcsProfile, wiredToObc(board.obc, POOLS.adcs));
  sendEvents(subsystem);
  const { units } = new Attitude(node, subsystem, board, settings);
  const clocksParted = followObcTime(subsystem);
  startGps(node, subsystem, { uart: board.gps, isOn: () => units.gps.isOn, clocksParted });
  serveTime(subsystem);
  announceBoot(subsystem, board.memory);
  pingEps(subsystem);
  startMonitors(subsystem, policy);
}
