import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { type WebSocket, WebSocketServer } from 'ws';
import { BoundedQueue } from '../../core/queue.js';
import type { Microseconds } from '../../core/time.js';
import type { CommandRecord } from '../../ground/tracker.js';
import type { EventEntry, Update } from './api.js';
import type { ServerContext } from './context.js';
import { statusOf, valuesOf } from './status.js';

const UPDATE_MS = 100;
const MOST_NEWS = 100;
export const MOST_LIVE_CLIENTS = 32;
/** A client that falls this far behind is cut off. It can connect again, and ask the archive. */
const MOST_UNSENT_BYTES = 4 * 2 ** 20;

/** The WebSocket. It tells what is new at a fixed rate, so that no speed can flood a client. */
export class LiveFeed {
  private readonly sockets = new WebSocketServer({ noServer: true, maxPayload: 1024 });
  private readonly events = new BoundedQueue<EventEntry>(MOST_NEWS);
  private readonly commands = new Set<CommandRecord>();
  private omitted = 0;
  private toldUntil: Microseconds = -1;
  private readonly timer = setInterval(() => this.tell(), UPDATE_MS).unref();

  constructor(private readonly context: ServerContext) {
    context.recorder.events.subscribe((event) => {
      if (this.events.size === MOST_NEWS) this.omitted++;
      this.events.pushOver(event);
    });
    context.recorder.commands.subscribe((record) => {
      if (this.commands.size < MOST_NEWS) this.commands.add(record);
      else if (!this.commands.has(record)) this.omitted++;
    });
  }

  get clientCount(): number {
    return this.sockets.clients.size;
  }

  accept(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    this.sockets.handleUpgrade(request, socket, head, (client) => {
      client.on('error', () => client.terminate());
      const [status, values] = [statusOf(this.context), valuesOf(this.context)];
      this.send([client], { status, values, events: [], commands: [], omitted: 0 });
    });
  }

  close(): void {
    clearInterval(this.timer);
    for (const client of this.sockets.clients) client.terminate();
  }

  private tell(): void {
    const { context } = this;
    if (this.clientCount > 0) {
      this.send(this.sockets.clients, {
        status: statusOf(context),
        values: valuesOf(context, this.toldUntil),
        events: this.events.toArray(),
        commands: [...this.commands].map((record) => context.recorder.entryOf(record)),
        omitted: this.omitted,
      });
    }
    while (this.events.shift());
    this.commands.clear();
    this.omitted = 0;
    this.toldUntil = context.operations.now;
  }

  private send(clients: Iterable<WebSocket>, update: Update): void {
    const text = JSON.stringify(update);
    for (const client of clients) {
      if (client.bufferedAmount > MOST_UNSENT_BYTES) client.terminate();
      else client.send(text);
    }
  }
}
