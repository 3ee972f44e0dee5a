import { recordOf } from '../../../../core/index.js';
import { deferredUart, startNode, TickScheduler } from '../../../../flight/index.js';
import type { RecoveryPolicy } from '../../../../protocol/index.js';
import {
  APP,
  type CardPorts,
  type ObcPorts,
  startCard,
  startMonitors,
  startObc,
} from '../../../../upsat-bus/flight/index.js';
import { sendStatus, startCommonSlots, type TimedNodeBoard } from '../../flight/common-slots.js';
import { obcProfile } from '../../profiles.js';
import { obcTable } from '../../timetables.js';
import { dictionary } from '../dictionary.js';
import { Modes } from './modes.js';
import { type ObcNode, Watch } from './watch.js';

export function bootObc(
  board: TimedNodeBoard & ObcPorts & CardPorts,
  policy: RecoveryPolicy,
): ObcNode {
  const ticks = new TickScheduler(board, obcTable);
  const node = startNode(board, dictionary, ticks.hostOf);
  const uarts = recordOf(['eps', 'adcs', 'comms', 'umbilical'], (name) =>
    deferredUart(node, 'link', board[name]),
  );
  const obc = startObc(node, obcProfile, { ...uarts, memory: board.memory });
  startCard(obc, board);

  const watch = new Watch(node, obc);
  const modes = new Modes(node, obc.subsystem, board.memory, watch);
  if (ticks.lastShutdown) node.spawn({ name: 'enterSafeMode' }, modes.enterSafe('shutdown'));
  ticks.provide({
    idle() {
      watch.checkHeartbeats();
      modes.update();
    },
    battery: () => watch.checkBattery(),
  });

  sendStatus(obc.subsystem, APP.onBoard);
  startMonitors(obc.subsystem, policy);
  startCommonSlots(node, ticks, board);
  return node;
}
