import { record, u32 } from '../../core/layout/index.js';
import type { Outcome, Refusal } from '../../core/refusal.js';
import type { Sequence } from '../../core/sequence.js';
import type { LogLevel } from '../../protocol/dictionary.js';
import type { RecoveryPolicy } from '../../protocol/recovery-policy.js';
import type { FlightNode } from '../kernel/node.js';
import type { FileStore } from '../storage/file-store.js';
import { StoredValue } from '../storage/stored-value.js';
import { type CommandMigration, EventActions } from './event-actions.js';
import { Monitors } from './monitors.js';
import {
  applySettings,
  emptyTables,
  fingerprintOf,
  mergeSettings,
  presentSettings,
  type RecoverySettings,
  recoverySettings,
  settingsOfPolicy,
  withCommands,
} from './recovery-settings.js';

const FORMAT = {
  path: '/recovery',
  /** In version 1, commands are as their protocol then had them, also under the fingerprint. */
  version: 2,
  layout: record({ fingerprint: u32, settings: recoverySettings }),
};

interface RecoveryStorage {
  readonly files: FileStore;
  /** Starts from the policy whatever was kept, since a kept change may be why the node resets. */
  readonly isFallback: boolean;
}

interface Recovery {
  readonly monitors: Monitors;
  readonly actions: EventActions;
  /** Makes both tables durable as they now are, if there are files to keep them in. */
  readonly keep: () => Sequence<Outcome>;
}

type Kept = RecoverySettings | Refusal | 'other-sheet';

function newsOf(kept: Kept, isFallback: boolean): [LogLevel, string] {
  if (typeof kept === 'string' && kept !== 'other-sheet')
    return ['error', `stored monitor changes cannot be read (${kept}), so the sheet applies`];
  if (isFallback) return ['warning', 'stored monitor changes are set aside in the fallback'];
  return kept === 'other-sheet'
    ? ['warning', 'stored monitor changes were made on another sheet, so this one wins']
    : ['info', 'monitors and event-actions are as last commanded'];
}

/**
 * Starts monitoring with all of `policy` enabled, or as it was last kept in `storage`. What was kept
 * under another policy is set aside. A rule that is refused is logged and left out.
 */
export function startRecovery(
  node: FlightNode,
  policy: RecoveryPolicy,
  storage?: RecoveryStorage,
): Recovery {
  const monitors = new Monitors(node);
  const actions = new EventActions(node.events);
  const { board, dictionary, parametersById } = node;
  board.fdirProbe?.showParameters(dictionary.name, (id) => {
    const slot = parametersById.get(id);
    return slot?.isMeasuredOnRequest === false ? slot.get() : undefined;
  });
  actions.released.subscribe((command) =>
    board.fdirProbe?.actionReleased(dictionary.name, command),
  );
  const file = storage && new StoredValue(storage.files, FORMAT);
  const isFallback = storage?.isFallback === true;
  let migration: CommandMigration | undefined;

  /** What is stored for this policy, with its commands as they now are. */
  function load(): Kept {
    const stored = file?.load() ?? 'unknown-id';
    if (typeof stored === 'string') return stored;
    const former = file?.storedVersion === 1 ? migration : undefined;
    const sheet = former ? withCommands(policy, former.downgrade) : policy;
    if (stored.fingerprint !== fingerprintOf(sheet)) return 'other-sheet';
    return former ? withCommands(stored.settings, former.upgrade) : stored.settings;
  }
  const inUse = (): RecoverySettings | undefined =>
    typeof kept === 'string' || isFallback ? undefined : kept;
  function apply(): string[] {
    const refused = applySettings(inUse() ?? settingsOfPolicy(policy), monitors, actions);
    monitors.edits.clear();
    actions.edits.clear();
    return refused;
  }

  let kept = load();
  let problems = apply();
  // The protocol starts later in the boot, and only it can read the commands of version 1.
  actions.migrationOffered.subscribe((offered) => {
    migration = offered;
    if (file?.storedVersion !== 1) return;
    kept = load();
    emptyTables(monitors, actions);
    problems = apply();
  });
  // Nothing listens to the log until boot is over.
  node
    .onDemand({ name: 'recovery policy' }, () => {
      if (kept !== 'unknown-id') node.log(...newsOf(kept, isFallback));
      for (const problem of problems) node.log('error', problem);
    })
    .runAt();

  /** What this boot has set aside, or could not read, is not this boot's to discard. */
  function withSetAside(present: RecoverySettings): RecoverySettings | Refusal {
    const stored = load();
    if (stored === 'device-failed') return stored;
    if (stored === 'other-sheet')
      node.log('warning', 'this change replaces those that were stored for another sheet');
    if (typeof stored === 'string') return present;
    if (isFallback)
      node.log('warning', 'this change joins those set aside, which apply again at the next boot');
    return mergeSettings(stored, present, new Set([...monitors.edits, ...actions.edits]));
  }
  function* keep(): Sequence<Outcome> {
    if (!file) return undefined;
    const present = presentSettings(monitors, actions);
    const wanted = inUse() !== undefined || kept === 'unknown-id' ? present : withSetAside(present);
    if (typeof wanted === 'string') return wanted;
    return yield* file.save({ fingerprint: fingerprintOf(policy), settings: wanted });
  }
  return { monitors, actions, keep };
}

/** From the next boot on, the policy applies as it is. */
export function* forgetRecoveryChanges(files: FileStore): Sequence<Outcome> {
  const refusal = yield* files.remove(FORMAT.path);
  return refusal === 'unknown-id' ? undefined : refusal;
}
