import { type Board, startNode } from '../../../../flight/index.js';
import type { RecoveryPolicy } from '../../../../protocol/index.js';
import {
  Comms,
  commsDictionary as dictionary,
  type CommsPorts,
  commsProfile,
  serveLargeData,
  startMonitors,
} from '../../../../upsat-bus/flight/index.js';

export function bootComms(board: Board & CommsPorts, policy: RecoveryPolicy): void {
  const comms = new Comms(startNode(board, dictionary), commsProfile, board);
  comms.longWay = serveLargeData(comms.subsystem, (packet) => comms.admit(packet));
  startMonitors(comms.subsystem, policy);
}
