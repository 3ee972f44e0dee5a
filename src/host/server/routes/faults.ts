import { Hono } from 'hono';
import { z } from 'zod';
import { InputError } from '../../../core/errors.js';
import type { Faults } from '../../../sim/faults.js';
import { bodyOf, type ServerContext } from '../context.js';
import { statusOf } from '../status.js';

const injection = z.strictObject({
  name: z.string(),
  args: z.record(z.string(), z.unknown()).default({}),
});

export function faultRoutes(context: ServerContext): Hono {
  const faultsOf = (): Faults => {
    if (context.simulation) return context.simulation.world.faults;
    throw new InputError('a real satellite has no simulated faults');
  };
  return new Hono()
    .post('/faults', async (http) => {
      const { name, args } = await bodyOf(http, injection);
      const typed = Object.entries(args).map(
        ([key, value]) => [key, typeof value === 'string' ? value : JSON.stringify(value)] as const,
      );
      const faults = faultsOf();
      faults.inject(faults.parse({ name, args: Object.fromEntries(typed) }));
      return http.json(statusOf(context));
    })
    .delete('/faults/:name', (http) => {
      faultsOf().mend(http.req.param('name'));
      return http.json(statusOf(context));
    });
}
