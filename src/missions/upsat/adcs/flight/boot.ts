import { startNode } from '../../../../flight/kernel/node.js';
import type { RecoveryPolicy } from '../../../../protocol/recovery-policy.js';
import {
  announceBoot,
  pingEps,
  startMonitors,
  wiredToObc,
} from '../../../../upsat-bus/flight/duties.js';
import { sendEvents } from '../../../../upsat-bus/flight/events.js';
import { POOLS } from '../../../../upsat-bus/flight/exchange.js';
import { followObcTime } from '../../flight/follow-obc.js';
import { Subsystem } from '../../../../upsat-bus/flight/subsystem.js';
import { serveTime } from '../../../../upsat-bus/flight/time.js';
import { adcsProfile } from '../../../../upsat-bus/profiles.js';
import { dictionary } from '../../../../upsat-bus/adcs/dictionary.js';
import { Attitude } from './attitude.js';
import type { AdcsBoard, AdcsSettings } from '../../../../upsat-bus/adcs/flight/board.js';
import { startGps } from './gps.js';

export function bootAdcs(board: AdcsBoard, policy: RecoveryPolicy, settings: AdcsSettings): void {
  const node = startNode(board, dictionary);
  const subsystem = new Subsystem(node, adcsProfile, wiredToObc(board.obc, POOLS.adcs));
  sendEvents(subsystem);
  const { units } = new Attitude(node, subsystem, board, settings);
  const clocksParted = followObcTime(subsystem);
  startGps(node, subsystem, { uart: board.gps, isOn: () => units.gps.isOn, clocksParted });
  serveTime(subsystem);
  announceBoot(subsystem, board.memory);
  pingEps(subsystem);
  startMonitors(subsystem, policy);
}
