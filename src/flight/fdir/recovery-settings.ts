import { crc32 } from '../../core/crc.js';
import {
  bool,
  bytes,
  encode,
  enumeration,
  f64,
  list,
  record,
  u8,
  u16,
  u32,
  type ValueOf,
  variant,
} from '../../core/layout/index.js';
import type { Outcome } from '../../core/refusal.js';
import type { EventAction, RecoveryPolicy } from '../../protocol/recovery-policy.js';
import type { Edit } from './edits.js';
import type { EventActions } from './event-actions.js';
import type { Monitors } from './monitors.js';

const validity = record({ parameterId: u32, mask: f64, expected: f64 });
const range = { low: f64, lowEventId: u32, high: f64, highEventId: u32 };
const check = variant('type', enumeration(u8, { expected: 0, limit: 1, delta: 2 }), {
  expected: { mask: f64, value: f64, eventId: u32 },
  limit: range,
  delta: { ...range, count: u32 },
});
const monitor = record({
  monitorId: u32,
  parameterId: u32,
  validity,
  interval: f64,
  repetitions: u32,
  check,
});
const functional = record({
  functionalId: u32,
  validity,
  eventId: u32,
  minFailing: u32,
  monitorIds: list(u16, u32),
});

export const recoverySettings = record({
  isMonitoringOn: bool,
  isFunctionalOn: bool,
  areActionsOn: bool,
  reportDelay: f64,
  monitors: list(u16, record({ definition: monitor, isEnabled: bool })),
  functionals: list(u16, record({ definition: functional, isEnabled: bool, isProtected: bool })),
  actions: list(u16, record({ eventId: u32, command: bytes(u16), enabled: bool })),
});

/** All that commands can change about monitors and event-actions. */
export type RecoverySettings = ValueOf<typeof recoverySettings>;

export function settingsOfPolicy({ monitors, actions }: RecoveryPolicy): RecoverySettings {
  return {
    isMonitoringOn: true,
    isFunctionalOn: true,
    areActionsOn: true,
    reportDelay: 0,
    monitors: monitors.map((definition) => ({ definition, isEnabled: true })),
    functionals: [],
    actions: actions.map((action) => ({ ...action, enabled: true })),
  };
}

/** Tells one policy from another. */
export function fingerprintOf(policy: RecoveryPolicy): number {
  return crc32(encode(recoverySettings, settingsOfPolicy(policy)));
}

/** A policy or settings, with each action's command rewritten. */
export function withCommands<Holder extends { readonly actions: readonly EventAction[] }>(
  holder: Holder,
  rewrite: (command: Uint8Array) => Uint8Array,
): Holder {
  const actions = holder.actions.map((action) => ({ ...action, command: rewrite(action.command) }));
  return { ...holder, actions };
}

export function presentSettings(monitors: Monitors, actions: EventActions): RecoverySettings {
  return {
    isMonitoringOn: monitors.isOn,
    isFunctionalOn: monitors.functional.isOn,
    areActionsOn: actions.isOn,
    reportDelay: monitors.reportDelay,
    monitors: [...monitors.table.values()],
    functionals: [...monitors.functional.table.values()],
    actions: [...actions.table.values()],
  };
}

/** `stored`, but with what `edits` names as it stands in `present`. */
export function mergeSettings(
  stored: RecoverySettings,
  present: RecoverySettings,
  edits: ReadonlySet<Edit>,
): RecoverySettings {
  const sourceOf = (setting: Edit): RecoverySettings => (edits.has(setting) ? present : stored);
  function merged<Table extends 'monitors' | 'functionals' | 'actions'>(
    table: Table,
    idOf: (entry: RecoverySettings[Table][number]) => number,
  ): RecoverySettings[Table][number][] {
    const isEdited = (entry: RecoverySettings[Table][number]): boolean =>
      edits.has(table) || edits.has(`${table} ${idOf(entry)}`);
    const earlier: readonly RecoverySettings[Table][number][] = stored[table];
    const now: readonly RecoverySettings[Table][number][] = present[table];
    // Monitors are sampled in the order of their table, so an edited entry keeps its place.
    const byId = new Map(earlier.map((entry) => [idOf(entry), isEdited(entry) ? [] : [entry]]));
    for (const entry of now.filter(isEdited)) byId.set(idOf(entry), [entry]);
    return [...byId.values()].flat();
  }
  return {
    isMonitoringOn: sourceOf('isMonitoringOn').isMonitoringOn,
    isFunctionalOn: sourceOf('isFunctionalOn').isFunctionalOn,
    areActionsOn: sourceOf('areActionsOn').areActionsOn,
    reportDelay: sourceOf('reportDelay').reportDelay,
    monitors: merged('monitors', ({ definition }) => definition.monitorId),
    functionals: merged('functionals', ({ definition }) => definition.functionalId),
    actions: merged('actions', ({ eventId }) => eventId),
  };
}

/** Takes back what `applySettings` did. */
export function emptyTables(monitors: Monitors, actions: EventActions): void {
  const { functional } = monitors;
  for (const id of [...functional.table.keys()]) {
    functional.setProtected(id, false);
    functional.setEnabled(id, false);
    functional.delete(id);
  }
  monitors.setFunctionalOn(false);
  monitors.setOn(false);
  monitors.deleteAll();
  monitors.setOn(true);
  actions.deleteAll();
}

/** Fills empty tables. Returns a line about each rule that is refused, and so left out. */
export function applySettings(
  settings: RecoverySettings,
  monitors: Monitors,
  actions: EventActions,
): string[] {
  const { functional } = monitors;
  const problems: string[] = [];
  const note = (what: string, refusal: Outcome): void => {
    if (refusal) problems.push(`${what} is refused: ${refusal}`);
  };
  for (const { definition, isEnabled } of settings.monitors) {
    const id = definition.monitorId;
    note(`monitor ${id}`, monitors.add(definition) ?? monitors.setEnabled(id, isEnabled));
  }
  for (const { definition, isEnabled, isProtected } of settings.functionals) {
    const id = definition.functionalId;
    note(
      `functional monitor ${id}`,
      functional.add(definition) ??
        functional.setEnabled(id, isEnabled) ??
        functional.setProtected(id, isProtected),
    );
  }
  for (const action of settings.actions) {
    const { eventId, enabled } = action;
    const refusal = actions.add(action) ?? actions.setEnabled(eventId, enabled);
    note(`the action of event ${eventId}`, refusal);
  }
  monitors.reportDelay = settings.reportDelay;
  monitors.setFunctionalOn(settings.isFunctionalOn);
  monitors.setOn(settings.isMonitoringOn);
  actions.setOn(settings.areActionsOn);
  return problems;
}
