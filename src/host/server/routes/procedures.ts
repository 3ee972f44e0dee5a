import { Hono } from 'hono';
import { BoundedQueue } from '../../../core/queue.js';
import type { Trace } from '../../../flight/procedures/run.js';
import type { ServerContext } from '../context.js';
import type { HeardTrace } from '../procedure-api.js';

const MOST_TRACES = 200;

/** Procedures are driven by ordinary commands. This only keeps what they have said lately. */
export function procedureRoutes({ operations, recorder }: ServerContext): Hono {
  const traces = new BoundedQueue<HeardTrace>(MOST_TRACES);
  let tracesHeard = 0;
  operations.ground.packets.subscribe(({ name, node, values }) => {
    if (name !== 'procedureTrace') return;
    traces.pushOver({ ...(values as unknown as Trace), id: ++tracesHeard, at: recorder.now, node });
  });
  const routes = new Hono();
  routes.get('/procedures/traces', (http) => http.json(traces.toArray().reverse()));
  return routes;
}
