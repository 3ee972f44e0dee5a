import { seconds } from '../../../core/time.js';
import { UartEnd } from '../../buses/serial-line.js';
import type { Alarm } from '../chip-clock.js';
import { Word } from '../fields.js';
import type { Model, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';
import { SerialInput } from '../serial-input.js';
import { rateIn, Status } from './status.js';

const [RECEIVED, HAS_ROOM, ALL_SENT, OVERRUN, GARBLED] = [1, 2, 4, 8, 16];
const QUEUE_BYTES = 16;
const FRAME_BITS = 10;
/** By how much two rates may differ before the last bit of a frame is misread. */
const TOLERANCE = 0.0375;

/** 8N1. It pulses `NAME_SENT` to 256 more than each byte that leaves. */
export class Uart implements Model {
  readonly registers: Readonly<Record<number, Register>>;
  private readonly rate = new Word(undefined, 115_200);
  private readonly status: Status;
  private readonly shifted: Alarm;
  /** The first is on the line. */
  private readonly toSend: number[] = [];
  private readonly received: number[] = [];

  constructor(private readonly socket: Socket) {
    const { toSend, received } = this;
    const status = (this.status = new Status(
      socket,
      () =>
        (received.length > 0 ? RECEIVED : 0) |
        (toSend.length < QUEUE_BYTES ? HAS_ROOM : 0) |
        (toSend.length === 0 ? ALL_SENT : 0),
    ));
    new SerialInput(socket, (byte, baud) => this.receive(byte, baud));
    this.shifted = socket.alarm(() => {
      toSend.shift();
      this.beginFrame();
    });
    this.registers = {
      ...status.registers,
      0x08: this.rate,
      0x0c: {
        read: () => {
          const byte = received.shift() ?? 0;
          status.update();
          return byte;
        },
        write: (value) => {
          if (toSend.length < QUEUE_BYTES && toSend.push(value & 0xff) === 1) this.beginFrame();
          status.update();
        },
        isSteady: false,
      },
    };
  }

  private get baud(): number {
    return rateIn(this.rate, 50, 10e6);
  }

  private agreesWith(baud: number): boolean {
    return Math.abs(this.baud / baud - 1) <= TOLERANCE;
  }

  private beginFrame(): void {
    const { socket } = this;
    const [byte] = this.toSend;
    this.status.update();
    if (byte === undefined) return;
    const line = socket.endAt('TX', 'tx', UartEnd);
    if (line) {
      const heard = this.agreesWith(line.baud) ? byte : socket.random.below(256);
      socket.outside(() => line.sending.writeByte(heard));
    }
    const sent = socket.net(`${socket.name}_SENT`);
    sent.set(256 + byte);
    sent.set(0);
    this.shifted.set(socket.now + (seconds(1) * FRAME_BITS) / this.baud);
  }

  private receive(byte: number, baud: number): void {
    const isFull = this.received.length === QUEUE_BYTES;
    const isSound = this.agreesWith(baud);
    if (!isFull) this.received.push(isSound ? byte : this.socket.random.below(256));
    this.status.note((isFull ? OVERRUN : 0) | (isSound ? 0 : GARBLED));
  }
}
