import type { Outcome } from '../../core/refusal.js';
import { Topic } from '../../core/topic.js';
import { type EventAction, RECOVERY_LIMITS } from '../../protocol/recovery-policy.js';
import type { Events } from '../kernel/events.js';
import type { Edit } from './edits.js';

interface StoredAction extends EventAction {
  readonly enabled: boolean;
}

/** Between a command as format 1 stored it, and the one that means the same now. */
export type CommandMigration = Readonly<
  Record<'upgrade' | 'downgrade', (command: Uint8Array) => Uint8Array>
>;

/** At most one command for each event, released whenever that event is raised. */
export class EventActions {
  readonly released = new Topic<Uint8Array>();
  /** All that has been set, whether or not that changed it. */
  readonly edits = new Set<Edit>();
  /** Tells whoever loaded the table how to rewrite a command that was stored in format 1. */
  readonly migrationOffered = new Topic<CommandMigration>();
  private readonly actions = new Map<number, StoredAction>();
  private on = true;

  constructor(private readonly events: Events) {
    events.raised.subscribe(({ type }) => {
      const action = this.actions.get(type.id);
      if (this.on && action?.enabled === true) this.released.publish(action.command);
    });
  }

  get table(): ReadonlyMap<number, StoredAction> {
    return this.actions;
  }

  get isOn(): boolean {
    return this.on;
  }

  /** The new action is disabled. It replaces a disabled one of the same event. */
  add({ eventId, command }: EventAction): Outcome {
    if (!this.events.types.has(eventId)) return 'unknown-id';
    const former = this.actions.get(eventId);
    if (former?.enabled === true) return 'wrong-state';
    if (!former && this.actions.size === RECOVERY_LIMITS.actions) return 'full';
    this.actions.set(eventId, { eventId, command: Uint8Array.from(command), enabled: false });
    this.edits.add(`actions ${eventId}`);
    return undefined;
  }

  delete(eventId: number): Outcome {
    if (this.actions.get(eventId)?.enabled === true) return 'wrong-state';
    if (!this.actions.delete(eventId)) return 'unknown-id';
    this.edits.add(`actions ${eventId}`);
    return undefined;
  }

  /** Also turns actions off. */
  deleteAll(): void {
    this.setOn(false);
    this.actions.clear();
    this.edits.add('actions');
  }

  setEnabled(eventId: number, enabled: boolean): Outcome {
    const action = this.actions.get(eventId);
    if (!action) return 'unknown-id';
    this.actions.set(eventId, { ...action, enabled });
    this.edits.add(`actions ${eventId}`);
    return undefined;
  }

  setOn(isOn: boolean): void {
    this.on = isOn;
    this.edits.add('areActionsOn');
  }
}
