import { Hono } from 'hono';
import { z } from 'zod';
import { toHex } from '../../../core/bytes.js';
import { InputError } from '../../../core/errors.js';
import { compileCommand, findCommand } from '../../../ground/commands.js';
import { type CommandRecord, QUIET_AFTER_FAILURE } from '../../../ground/tracker.js';
import type { CommandCheck, CommandRequest } from '../api.js';
import { bodyOf, countIn, type ServerContext } from '../context.js';
import { formOf } from '../forms.js';

/** A paused or slow simulation may take any time. The client then gets what there is, and asks again. */
const LONGEST_WAIT_MS = 20_000;

const commandRequest: z.ZodType<CommandRequest> = z.strictObject({
  name: z.string(),
  args: z.unknown().optional(),
  confirmed: z.boolean().optional(),
  wait: z.boolean().optional(),
});

export function commandRoutes({ operations, recorder }: ServerContext): Hono {
  const { ground, timeline, mission } = operations;
  // Encoding uses up a sequence count, which a command that is only tried must not.
  const fresh = mission.createProtocol();
  const trialProtocol = fresh.withLongCommands?.() ?? fresh;

  /** Settles when the command is over, or has more than `knownSteps`. */
  function waitFor(record: CommandRecord, knownSteps = Infinity): Promise<void> {
    return new Promise((resolve) => {
      const heard = (): number => record.steps.length + record.replies.length;
      const finish = (): void => {
        clearTimeout(patience);
        stopListening();
        resolve();
      };
      const look = (): void => {
        const before = heard();
        if (record.status === 'failed')
          timeline.after(QUIET_AFTER_FAILURE, () => heard() === before && finish());
        else if (record.status !== 'pending' || record.steps.length > knownSteps) finish();
      };
      const patience = setTimeout(finish, LONGEST_WAIT_MS).unref();
      const stopListening = ground.tracker.updates.subscribe((each) => each === record && look());
      look();
    });
  }

  function check(call: CommandRequest): CommandCheck {
    try {
      const command = compileCommand(trialProtocol, call);
      return {
        ok: true,
        text: command.text,
        hex: toHex(command.packet),
        dangerous: command.danger !== undefined,
      };
    } catch (error) {
      if (error instanceof InputError) return { ok: false, error: error.message };
      throw error;
    }
  }

  return new Hono()
    .get('/forms/:name', (http) =>
      http.json(formOf(findCommand(ground.protocol, http.req.param('name')).args)),
    )
    .post('/commands/check', async (http) => http.json(check(await bodyOf(http, commandRequest))))
    .post('/commands', async (http) => {
      const { name, args, confirmed = false, wait = false } = await bodyOf(http, commandRequest);
      const danger = confirmed ? undefined : compileCommand(trialProtocol, { name, args }).danger;
      if (danger)
        throw new InputError(`${danger.name} is dangerous; send it with "confirmed": true`);
      const record = ground.submit(name, args);
      if (wait) await waitFor(record);
      return http.json(recorder.entryOf(record));
    })
    .get('/commands/:id{-?[0-9]{1,15}}', async (http) => {
      const id = Number(http.req.param('id'));
      const record = recorder.recentCommands.get(id);
      if (record && http.req.query('wait') === 'true')
        await waitFor(record, countIn(http, 'steps', 2 ** 16));
      const [entry] = record
        ? [recorder.entryOf(record)]
        : recorder.archive.commands({ limit: 1, among: { id: [id] } });
      return entry ? http.json(entry) : http.notFound();
    });
}
