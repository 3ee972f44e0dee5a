import { onTestFinished } from 'vitest';
import { Pacer } from '../../src/host/pacer.js';
import { Client } from '../../src/host/server/client.js';
import { startServer } from '../../src/host/server/server.js';

/**
 * Serves a simulation, such as the `sat` of a `rig()`, on a free port, and flies it until the test
 * ends. Further options go to `startServer`: `routes` adds routes that are not registered yet.
 */
export async function serveSimulation(sat, { speed = 20, paused = false, ...options } = {}) {
  const pacer = new Pacer(sat.timeline, speed);
  pacer.isPaused = paused;
  const server = await startServer(sat, { pacer, ...options });
  const flight = pacer.runUntil(Infinity);
  onTestFinished(async () => {
    pacer.stop();
    await flight;
    server.close();
  });
  return { server, url: server.url, pacer, client: new Client(server) };
}
