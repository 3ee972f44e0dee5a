import { seconds } from '../../core/time.js';
import { type Board, crashOf, type ResetCause } from '../../hal/board.js';
import type { RecoveryPolicy } from '../../protocol/recovery-policy.js';
import { Life } from '../../sim/life.js';
import type { FlyableNode } from '../../spacecraft/flyable.js';
import { monotonicClock, realTimeClock } from './clocks.js';
import type { BootState, NodeMessage } from './messages.js';
import { LinuxPorts } from './port-source.js';

const USUAL_WATCHDOG_TIMEOUT = seconds(2);

interface LauncherLine {
  readonly tell: (message: NodeMessage) => void;
  /** An error, as it should stand in the record. */
  readonly describe: (error: unknown) => string;
}

/** Boots a node on this computer's ports. It lasts until the launcher ends the process. */
export async function bootOnLinux(
  { node, policy }: { readonly node: FlyableNode; readonly policy: RecoveryPolicy },
  state: BootState,
  { tell, describe }: LauncherLine,
): Promise<void> {
  const reset = (cause: ResetCause, detail?: string): void => {
    if (life.isOver) return;
    life.end();
    tell({ kind: 'reset', cause, detail });
  };
  const crash = (error: unknown): void => reset(crashOf(error), describe(error));
  const life = new Life(() => false, crash);
  // If the launcher dies, nobody else is left to turn the switches off before this process ends.
  process.prependListener('disconnect', () => life.end());

  const source = new LinuxPorts(state, life, (text) => tell({ kind: 'note', text }));
  const ports = node.ports(source);
  await source.openLinks();

  const { resetCause, backupRam, settings } = state;
  const timeout = settings.watchdog.timeout ?? node.watchdogTimeout ?? USUAL_WATCHDOG_TIMEOUT;
  const board: Board = {
    resetCause,
    clock: monotonicClock(life),
    realTimeClock: realTimeClock(life, state.clockLead, (lead) => tell({ kind: 'clock', lead })),
    watchdog: { timeout, feed: () => tell({ kind: 'feed' }) },
    backupRam: {
      sizeBytes: backupRam.length,
      read: (offset, length) => backupRam.slice(offset, offset + length),
      write(offset, bytes) {
        if (life.isOver) return;
        backupRam.set(bytes, offset);
        tell({ kind: 'backup-ram', offset, bytes });
      },
    },
    reset: () => reset('commanded'),
  };
  life.enter(() => node.boot({ ...board, ...ports }, policy), undefined);
  if (!life.isOver) tell({ kind: 'booted', watchdogTimeout: timeout });
}
