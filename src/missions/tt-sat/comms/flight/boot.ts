import {
  deferred,
  deferredUart,
  startNode,
  TickScheduler,
  type Transceiver,
} from '../../../../flight/index.js';
import type { RecoveryPolicy } from '../../../../protocol/index.js';
import {
  APP,
  Comms,
  type CommsPorts,
  serveLargeData,
  startMonitors,
} from '../../../../upsat-bus/flight/index.js';
import { sendStatus, startCommonSlots, type TimedNodeBoard } from '../../flight/common-slots.js';
import { commsProfile } from '../../profiles.js';
import { commsTable } from '../../timetables.js';
import { dictionary } from '../dictionary.js';

export function bootComms(board: TimedNodeBoard & CommsPorts, policy: RecoveryPolicy): void {
  const ticks = new TickScheduler(board, commsTable);
  const node = startNode(board, dictionary, ticks.hostOf);
  const radio: Transceiver = {
    ...board.radio,
    onReceive: (receive) => board.radio.onReceive(deferred(node, 'link', receive)),
  };
  const obc = deferredUart(node, 'link', board.obc);
  const comms = new Comms(node, commsProfile, { ...board, obc, radio });

  comms.longWay = serveLargeData(comms.subsystem, (packet) => comms.admit(packet));
  sendStatus(comms.subsystem, APP.obc);
  startMonitors(comms.subsystem, policy);
  startCommonSlots(node, ticks, board);
  ticks.shuttingDown.subscribe(() => {
    board.morseKey.set(false);
    board.radio.power.set(false);
  });
}
