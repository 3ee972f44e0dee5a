import { Hono } from 'hono';
import { z } from 'zod';
import { complete } from '../../../ground/terminal/completion.js';
import { interpret } from '../../../ground/terminal/interpret.js';
import { bodyOf, type ServerContext } from '../context.js';

const typed = z.strictObject({ line: z.string() });

/** Neither route sends anything. */
export function terminalRoutes({ operations }: ServerContext): Hono {
  // A protocol of its own, since encoding uses up a sequence count.
  const fresh = operations.mission.createProtocol();
  const protocol = fresh.withLongCommands?.() ?? fresh;
  return new Hono()
    .post('/terminal/read', async (http) =>
      http.json(interpret(protocol, (await bodyOf(http, typed)).line)),
    )
    .post('/terminal/complete', async (http) =>
      http.json(complete(protocol, (await bodyOf(http, typed)).line)),
    );
}
