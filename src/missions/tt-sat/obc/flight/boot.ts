import { recordOf } from '../../../../core/records.js';
import { deferredUart } from '../../../../flight/kernel/deferred.js';
import { startNode } from '../../../../flight/kernel/node.js';
import { TickScheduler } from '../../../../flight/kernel/tick-scheduler.js';
import type { RecoveryPolicy } from '../../../../protocol/recovery-policy.js';
import { type CardPorts, startCard } from '../../../../upsat-bus/data/flight/start.js';
import { APP } from '../../../../upsat-bus/dialect/ids.js';
import { startMonitors } from '../../../../upsat-bus/flight/duties.js';
import type { ObcPorts } from '../../../../upsat-bus/obc/flight/board.js';
import { startObc } from '../../../../upsat-bus/obc/flight/obc.js';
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
