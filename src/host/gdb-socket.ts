import { once } from 'node:events';
import {
  MessageChannel,
  type MessagePort,
  receiveMessageOnPort,
  Worker,
} from 'node:worker_threads';
import type { GdbLink } from '../sim/cortex-m/inside/gdb-packets.js';
import { explained } from './system-errors.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** A shorter wait is one within a command of GDB's. */
const BRIEF_MS = 50;

export interface SocketOrder {
  readonly port: number;
  /** Text both ways, and null for the end. */
  readonly channel: MessagePort;
  /** How many messages the worker has sent. */
  readonly sent: Int32Array;
}

export type Listening = { readonly port: number } | { code?: string; message: string };

/** A blocked thread runs no handler, so for that time a signal must end the process by itself. */
function withoutSignalHandlers(block: () => void): void {
  const handlers = STOP_SIGNALS.map((signal) => ({ signal, all: process.rawListeners(signal) }));
  for (const signal of STOP_SIGNALS) process.removeAllListeners(signal);
  block();
  for (const { signal, all } of handlers)
    for (const handler of all) process.on(signal, handler as () => void);
}

/** One connection of GDB's, on loopback, that can be read without the event loop. */
export class GdbSocket implements GdbLink {
  private taken = 0;
  private isOver = false;

  private constructor(
    readonly port: number,
    private readonly worker: Worker,
    private readonly channel: MessagePort,
    private readonly sent: Int32Array,
  ) {}

  /** Port 0 takes any that is free. */
  static async listen(port: number): Promise<GdbSocket> {
    const { port1, port2 } = new MessageChannel();
    const sent = new Int32Array(new SharedArrayBuffer(4));
    const workerData: SocketOrder = { port, channel: port2, sent };
    const worker = new Worker(new URL('./gdb-socket-worker.js', import.meta.url), {
      workerData,
      transferList: [port2],
    });
    const [news] = (await once(worker, 'message')) as [Listening];
    worker.unref();
    if ('port' in news) return new GdbSocket(news.port, worker, port1, sent);
    throw explained(`127.0.0.1:${port}`, Object.assign(new Error(), news));
  }

  get hasInput(): boolean {
    return Atomics.load(this.sent, 0) !== this.taken;
  }

  read(): string | undefined {
    const { sent, taken } = this;
    if (this.isOver) return undefined;
    if (Atomics.wait(sent, 0, taken, BRIEF_MS) === 'timed-out')
      withoutSignalHandlers(() => Atomics.wait(sent, 0, taken));
    // The worker counts and then wakes, so a wake can come for what has been taken already.
    if (!this.hasInput) return '';
    this.taken++;
    const text = receiveMessageOnPort(this.channel)?.message as string | null;
    this.isOver = text === null;
    return text ?? undefined;
  }

  write(text: string): void {
    this.channel.postMessage(text);
  }

  /** Once all has been sent. */
  async close(): Promise<void> {
    this.worker.ref();
    this.channel.postMessage(null);
    await once(this.worker, 'exit');
  }
}
