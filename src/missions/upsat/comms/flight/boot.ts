import { startNode } from '../../../../flight/kernel/node.js';
import type { Board } from '../../../../hal/board.js';
import type { RecoveryPolicy } from '../../../../protocol/recovery-policy.js';
import { serveLargeData } from '../../../../upsat-bus/data/flight/large-data.js';
import { startMonitors } from '../../../../upsat-bus/flight/duties.js';
import { commsProfile } from '../../../../upsat-bus/profiles.js';
import { dictionary } from '../../../../upsat-bus/comms/dictionary.js';
import type { CommsPorts } from '../../../../upsat-bus/comms/flight/board.js';
import { Comms } from '../../../../upsat-bus/comms/flight/comms.js';

export function bootComms(board: Board & CommsPorts, policy: RecoveryPolicy): void {
  const comms = new Comms(startNode(board, dictionary), commsProfile, board);
  comms.longWay = serveLargeData(comms.subsystem, (packet) => comms.admit(packet));
  startMonitors(comms.subsystem, policy);
}
