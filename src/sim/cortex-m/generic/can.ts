import { CAN_FRAME_BYTES } from '../../../hal/can.js';
import { type CanFrame, CanLink } from '../can-link.js';
import { Word } from '../fields.js';
import type { Model, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';
import { rateIn, Status } from './status.js';

const [RECEIVED, READY, BUS_OFF, OVERRUN] = [1, 2, 4, 8];
const [SEND, RELEASE, ABORT] = [1, 2, 3];
/** In the word of the id, as Linux has them. */
const [EXTENDED, REMOTE] = [1 << 31, 1 << 30];
const QUEUE_FRAMES = 16;

function frameIn([id = 0, length = 0, ...data]: readonly number[]): CanFrame {
  const isExtended = (id & EXTENDED) !== 0;
  const head = { id: id & (isExtended ? 0x1fff_ffff : 0x7ff), isExtended };
  const bytes = Math.min(CAN_FRAME_BYTES, length >>> 0);
  if (id & REMOTE) return { ...head, remoteBytes: bytes, data: new Uint8Array() };
  return { ...head, data: new Uint8Array(Int32Array.from(data).buffer, 0, bytes) };
}

function wordsOf({ id, isExtended, remoteBytes, data }: CanFrame): number[] {
  const words = new Int32Array(2);
  new Uint8Array(words.buffer).set(data);
  const flags = (isExtended === true ? EXTENDED : 0) | (remoteBytes === undefined ? 0 : REMOTE);
  return [id | flags, remoteBytes ?? data.length, ...words];
}

/** It takes every frame, tries to send one until that is acknowledged, and leaves bus-off by itself. */
export class Can implements Model {
  readonly registers: Record<number, Register>;
  private readonly rate = new Word(() => this.configure());
  private readonly outgoing = [new Word(), new Word(), new Word(), new Word()];
  private readonly received: (readonly number[])[] = [];
  private readonly status: Status;
  private readonly link: CanLink;
  private pending: CanFrame | undefined;

  constructor(socket: Socket) {
    const { received } = this;
    const link = (this.link = new CanLink(socket, {
      receive: (frame) => {
        if (received.length < QUEUE_FRAMES) received.push(wordsOf(frame));
        else this.status.note(OVERRUN);
      },
      goOn: () => this.goOn(),
    }));
    this.status = new Status(
      socket,
      () =>
        (received.length > 0 ? RECEIVED : 0) |
        (this.pending ? 0 : READY) |
        (link.isBusOff ? BUS_OFF : 0),
    );
    this.registers = {
      ...this.status.registers,
      0x08: this.rate,
      0x0c: { read: () => link.transmitErrors | (link.receiveErrors << 16) },
      0x10: { write: (command) => this.obey(command) },
    };
    this.outgoing.forEach((word, at) => {
      this.registers[0x14 + 4 * at] = word;
      this.registers[0x24 + 4 * at] = { read: () => received[0]?.[at] ?? 0 };
    });
  }

  end(): void {
    this.link.end();
  }

  private configure(): void {
    const { rate, link } = this;
    link.setting = rate.value === 0 ? undefined : { bitsPerSecond: rateIn(rate, 10_000, 1e6) };
    this.goOn();
  }

  private obey(command: number): void {
    if (command === SEND) this.pending ??= frameIn(this.outgoing.map(({ value }) => value));
    if (command === RELEASE) this.received.shift();
    if (command === ABORT) this.pending = undefined;
    this.goOn();
  }

  private goOn(): void {
    const { link, pending } = this;
    if (pending && link.canSend) {
      link.send(pending, (outcome) => {
        if (outcome === 'sent' && this.pending === pending) this.pending = undefined;
        this.goOn();
      });
    }
    if (link.setting) link.recover();
    this.status.update();
  }
}
