import { FormerMessages } from '../../../protocol/pus/former-messages.js';
import { parseTelecommand } from '../../../protocol/pus/packets.js';
import { eventActionService } from '../../../protocol/pus/services/st19-event-action.js';
import type { EventActions } from '../../fdir/event-actions.js';
import type { Handler } from '../dispatcher.js';
import { type Provider, serve } from '../serve.js';

/** ST[19]. A released action takes the same way as any other command. */
export function serveEventActions(actions: EventActions): Provider {
  const setEnabled =
    (isEnabled: boolean): Handler<{ readonly eventIds: readonly number[] }> =>
    ({ eventIds }, request) => {
      const ids = eventIds.length === 0 ? [...actions.table.keys()] : eventIds;
      request.each(ids, (id) => actions.setEnabled(id, isEnabled));
    };
  return serve(eventActionService, (messages, { profile, dispatcher }) => {
    actions.migrationOffered.publish(new FormerMessages(profile));
    actions.released.subscribe((command) => dispatcher.release(command));
    return {
      // A damaged action is refused now, and not on the day that it is needed.
      addActions: (values, request) =>
        request.each(values.actions, (action) =>
          parseTelecommand(action.command).ok ? actions.add(action) : 'bad-data',
        ),
      deleteActions: ({ eventIds }, request) => request.each(eventIds, (id) => actions.delete(id)),
      deleteAllActions: () => actions.deleteAll(),
      enableActions: setEnabled(true),
      disableActions: setEnabled(false),
      reportActionStatus: (_, request) =>
        request.reply(messages.actionStatus, { actions: [...actions.table.values()] }),
      enableEventActions: () => actions.setOn(true),
      disableEventActions: () => actions.setOn(false),
      reportActions: ({ eventIds }, request) =>
        request.reply(messages.actions, { actions: request.selectOrAll(eventIds, actions.table) }),
    };
  });
}
