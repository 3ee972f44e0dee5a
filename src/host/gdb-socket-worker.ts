// Owns GDB's socket, since the main thread hears nothing while it stands at a breakpoint.
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { parentPort, workerData } from 'node:worker_threads';
import type { Listening, SocketOrder } from './gdb-socket.js';

const { port, channel, sent } = workerData as SocketOrder;
let client: Socket | undefined;

function pass(text: string | null): void {
  channel.postMessage(text);
  Atomics.add(sent, 0, 1);
  Atomics.notify(sent, 0);
}

const tell = (news: Listening): void => parentPort?.postMessage(news);

const server = createServer({ noDelay: true }, (socket) => {
  if (client) {
    socket.destroy();
    return;
  }
  client = socket.setEncoding('latin1');
  server.close();
  // A close follows every error.
  socket.on('data', pass).on('error', () => undefined);
  socket.on('close', () => pass(null));
});
server.on('error', ({ code, message }: NodeJS.ErrnoException) => tell({ code, message }));
server.listen(port, '127.0.0.1', () => tell({ port: (server.address() as AddressInfo).port }));

channel.on('message', (text: string | null) => {
  if (text !== null) client?.write(text, 'latin1');
  else if (client?.writable === true) client.end(() => process.exit());
  else process.exit();
});
