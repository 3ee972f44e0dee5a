import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer, type Server, STATUS_CODES } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { getRequestListener, type HttpBindings } from '@hono/node-server';
import { serveStatic } from '@hono/node-server/serve-static';
import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { secureHeaders } from 'hono/secure-headers';
import { InputError } from '../../core/errors.js';
import type { Operations } from '../../ground/operations.js';
import { isSimulated } from '../../spacecraft/outside.js';
import { Archive } from '../archive/archive.js';
import { Recorder } from '../archive/recorder.js';
import { formatAddress, type Listener, LOOPBACK } from '../links/address.js';
import type { Pacer } from '../pacer.js';
import { explained } from '../system-errors.js';
import type { ServerContext } from './context.js';
import { isLoopback, rebuffOf } from './guard.js';
import { LiveFeed, MOST_LIVE_CLIENTS } from './live.js';
import { RunFolder } from './local-runs.js';
import { commandRoutes } from './routes/commands.js';
import { faultRoutes } from './routes/faults.js';
import { fileRoutes } from './routes/files.js';
import { firmwareRoutes } from './routes/firmware.js';
import { historyRoutes } from './routes/history.js';
import { missionRoutes } from './routes/mission.js';
import { orbitRoutes } from './routes/orbit.js';
import { procedureRoutes } from './routes/procedures.js';
import { telemetryRoutes } from './routes/telemetry.js';
import { terminalRoutes } from './routes/terminal.js';
import { transferRoutes } from './routes/transfers.js';

/** Routes of one topic, which are served under `/api`. */
type Routes = (context: ServerContext) => Hono;

const ROUTES: readonly Routes[] = [
  missionRoutes,
  telemetryRoutes,
  commandRoutes,
  terminalRoutes,
  faultRoutes,
  historyRoutes,
  transferRoutes,
  firmwareRoutes,
  fileRoutes,
  procedureRoutes,
  orbitRoutes,
];

const MOST_BODY_BYTES = 4 * 2 ** 20;
const MOST_CONNECTIONS = 256;
/** With Node's 5 s, a process that was held up that long resets a request that came meanwhile. */
const KEEP_ALIVE_MS = 300_000;
/** The same place, whether this file runs from `src` or from `dist`. */
const CONSOLE_FOLDER = fileURLToPath(new URL('../../../dist/console', import.meta.url));

export interface ServerOptions {
  /** The caller runs it; the server only pauses it and sets its speed. */
  readonly pacer: Pacer;
  /** Without one, the archive starts now, and is removed with the server. */
  readonly recorder?: Recorder;
  readonly host?: string;
  /** The first of these that is free is taken. 0, the default, is any. */
  readonly ports?: readonly number[];
  /** Off loopback, one is made up if none is given. */
  readonly token?: string;
  /** False to serve the API alone. */
  readonly hasConsole?: boolean;
  /** Beside the built-in ones. */
  readonly routes?: readonly Routes[];
}

export interface RunningServer extends Listener {
  readonly port: number;
  readonly token: string | undefined;
  readonly context: ServerContext;
}

function createApp(
  context: ServerContext,
  options: ServerOptions,
): Hono<{ Bindings: HttpBindings }> {
  const app = new Hono<{ Bindings: HttpBindings }>();
  const contentSecurityPolicy = {
    defaultSrc: ["'self'"],
    imgSrc: ["'self'", 'data:'],
    frameAncestors: ["'none'"],
  };
  app.use(
    secureHeaders({
      contentSecurityPolicy,
      strictTransportSecurity: false,
      crossOriginOpenerPolicy: false,
      originAgentCluster: false,
    }),
  );
  app.use('/api/*', async (http, next) => {
    const rebuff = rebuffOf(http.env.incoming, options.token);
    return rebuff ? http.json({ error: rebuff.error }, rebuff.status) : next();
  });
  app.use(
    '/api/*',
    bodyLimit({
      maxSize: MOST_BODY_BYTES,
      onError: (http) =>
        http.json({ error: `the body is over ${MOST_BODY_BYTES / 2 ** 20} MiB` }, 413),
    }),
  );
  for (const routes of [...ROUTES, ...(options.routes ?? [])]) app.route('/api', routes(context));
  if (options.hasConsole !== false && existsSync(CONSOLE_FOLDER)) {
    app.get(
      '*',
      (http, next) => {
        http.header('cache-control', 'no-cache');
        return next();
      },
      serveStatic({ root: CONSOLE_FOLDER }),
    );
  }
  app.notFound((http) => http.json({ error: 'there is nothing at this address' }, 404));
  app.onError((error, http) =>
    http.json({ error: error.message }, error instanceof InputError ? 400 : 500),
  );
  return app;
}

async function listen(
  server: Server,
  host: string,
  [port = 0, ...others]: readonly number[],
): Promise<number> {
  try {
    await once(server.listen({ host, port }), 'listening');
    return (server.address() as AddressInfo).port;
  } catch (error) {
    if (others.length > 0 && (error as NodeJS.ErrnoException).code === 'EADDRINUSE')
      return listen(server, host, others);
    throw explained(`http://${formatAddress({ host, port })}`, error);
  }
}

/** Serves the console and its API for a simulation, or a ground station, in this process. */
export async function startServer(
  operations: Operations,
  options: ServerOptions,
): Promise<RunningServer> {
  const { pacer, host = LOOPBACK, ports = [] } = options;
  const token =
    options.token ?? (isLoopback(host) ? undefined : randomBytes(18).toString('base64url'));
  let { recorder } = options;
  let folder: RunFolder | undefined;
  recorder ??= new Recorder(
    operations,
    Archive.open((folder = new RunFolder()).path, { isTemporary: true }),
  );
  const simulation = isSimulated(operations) ? operations : undefined;
  const context = { operations, simulation, pacer, recorder };
  const respond = getRequestListener(createApp(context, { ...options, token }).fetch);
  const server = createServer((request, response) => void respond(request, response));
  server.maxConnections = MOST_CONNECTIONS;
  server.keepAliveTimeout = KEEP_ALIVE_MS;
  const feed = new LiveFeed(context);
  server.on('upgrade', (request, socket, head) => {
    const isLive = request.url?.split('?')[0] === '/api/live';
    const status =
      rebuffOf(request, token)?.status ??
      (!isLive ? 404 : feed.clientCount < MOST_LIVE_CLIENTS ? undefined : 503);
    socket.on('error', () => socket.destroy());
    if (status === undefined) feed.accept(request, socket, head);
    else
      socket.end(
        `HTTP/1.1 ${status} ${STATUS_CODES[status] ?? ''}\r\nConnection: close\r\n\r\n`,
        () => socket.destroy(),
      );
  });
  const close = (): void => {
    feed.close();
    server.close().closeAllConnections();
    if (folder) context.recorder.close();
    folder?.remove();
  };
  const port = await listen(server, host, ports).catch((error: unknown) => {
    close();
    throw error;
  });
  const isEverywhere = host === '0.0.0.0' || host === '::';
  return {
    url: `http://${formatAddress({ host: isEverywhere ? LOOPBACK : host, port })}`,
    port,
    token,
    context,
    close,
  };
}
