import { Hono } from 'hono';
import type { ServerContext } from '../context.js';
import { transfersOf } from '../transfers.js';

const ONE = '/transfers/:id{[0-9]{1,15}}';

/** Following and cancelling. Each kind of transfer has a route of its own to begin with. */
export function transferRoutes({ operations }: ServerContext): Hono {
  const transfers = transfersOf(operations);
  const routes = new Hono();
  routes
    .get('/transfers', (http) => http.json<object>(transfers.list()))
    .get(ONE, (http) => {
      const entry = transfers.list().find(({ id }) => id === Number(http.req.param('id')));
      return entry ? http.json<object>(entry) : http.notFound();
    })
    .post(`${ONE}/cancel`, (http) => {
      const entry = transfers.cancel(Number(http.req.param('id')));
      return entry ? http.json<object>(entry) : http.notFound();
    });
  return routes;
}
