import { startNode } from '../../../flight/kernel/node.js';
import type { Board } from '../../../hal/board.js';
import type { RecoveryPolicy } from '../../../protocol/recovery-policy.js';
import {
  type CardPorts,
  type PayloadPorts,
  startCard,
  startPayloads,
} from '../../data/flight/start.js';
import { startMonitors } from '../../flight/duties.js';
import { obcProfile } from '../../profiles.js';
import { dictionary } from '../dictionary.js';
import type { ObcPorts } from './board.js';
import { startObc } from './obc.js';

export function bootObc(
  board: Board & ObcPorts & CardPorts & PayloadPorts,
  policy: RecoveryPolicy,
): void {
  const obc = startObc(startNode(board, dictionary), obcProfile, board);
  startPayloads(obc, startCard(obc, board), board);
  startMonitors(obc.subsystem, policy);
}
