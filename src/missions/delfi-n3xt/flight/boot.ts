import type { Sequence } from '../../../core/index.js';
import { BootCounter, partitions, startNode } from '../../../flight/index.js';
import { type RecoveryPolicy, SYSTEM_EVENTS } from '../../../protocol/index.js';
import { dictionary } from '../dictionary.js';
import { FLASH_PARTS } from '../settings.js';
import type { ObcBoard } from './board.js';
import { Bus } from './bus.js';
import { Holds } from './holds.js';
import { Master } from './master.js';
import type { Obc } from './obc.js';
import { Settings } from './settings.js';
import { standBy } from './standby.js';

/** Either OBC starts as a slave, and becomes master when it finds that there is none. */
export function bootObc(board: ObcBoard, policy: RecoveryPolicy): Obc['node'] {
  // Only the loop feeds the watchdog. The kernel would go on feeding it without one.
  const watchdog = { timeout: board.watchdog.timeout, feed: () => undefined };
  const node = startNode({ ...board, watchdog }, dictionary);
  // Nothing goes on without the loop, and nobody would hear of its end, so an error is a crash.
  node.events.raised.subscribe(({ type, data }) => {
    if (type.id === SYSTEM_EVENTS.taskFailed.id) throw new Error(`${String(data.task)} has failed`);
  });
  const flash = partitions(board.flash, FLASH_PARTS);
  const obc: Obc = { board, node, bus: new Bus(board), settings: new Settings(flash.settings) };
  const holds = new Holds(obc, flash.hold);

  function* run(): Sequence {
    const boots = new BootCounter(flash.boots);
    yield* boots.increment();
    yield* standBy(obc, holds);
    node.spawn({ name: 'loop' }, new Master(obc, holds, boots.count).run(policy));
  }
  node.spawn({ name: 'standby' }, run());
  return node;
}
