import { countOnes } from '../../../core/layout/bit-fields.js';
import { type Microseconds, seconds } from '../../../core/time.js';
import { UartEnd } from '../../buses/serial-line.js';
import type { Alarm } from '../chip-clock.js';
import { defineWord, Word } from '../fields.js';
import type { Net } from '../net.js';
import type { Model, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';
import { SerialInput } from '../serial-input.js';

const [PE, FE, ORE, IDLE, RXNE, TC, TXE] = [1, 2, 8, 0x10, 0x20, 0x40, 0x80];
/** A read of SR and then of DR clears these. */
const BY_SEQUENCE = PE | FE | ORE | IDLE;
/** By how much two rates may differ before the last bit of a frame is misread. */
const TOLERANCE = 0.0375;
const STOP_BITS = [1, 0.5, 2, 1.5];

const Cr1 = defineWord({
  ...{ SBK: 0, RWU: 1, RE: 2, TE: 3, IDLEIE: 4, RXNEIE: 5, TCIE: 6, TXEIE: 7 },
  ...{ PEIE: 8, PS: 9, PCE: 10, WAKE: 11, M: 12, UE: 13, OVER8: 15 },
});
const Cr2 = defineWord({
  ADD: [0, 4],
  LBD: [5, 2],
  CLOCK: [8, 3],
  CLKEN: 11,
  STOP: [12, 2],
  LINEN: 14,
});
const Cr3 = defineWord({
  EIE: 0,
  IREN: 1,
  IRLP: 2,
  HDSEL: 3,
  NACK: 4,
  SCEN: 5,
  DMAR: 6,
  DMAT: 7,
  FLOW: [8, 3],
  ONEBIT: 11,
});

/** It asks for DMA on the nets `NAME_TX` and `NAME_RX`, and pulses `NAME_SENT` to 256 more than each byte that leaves. */
export class Usart implements Model {
  readonly registers: Readonly<Record<number, Register>>;
  private readonly brr = new Word(undefined, 0, 0xffff);
  private readonly cr1 = new Cr1(() => this.configure());
  private readonly cr2 = new Cr2(() => this.configure());
  private readonly cr3 = new Cr3(() => this.configure());
  private readonly input: SerialInput;
  private readonly shifted: Alarm;
  private readonly quiet: Alarm;
  private readonly nets: Readonly<Record<'tx' | 'rx' | 'sent', Net>>;
  private status = TXE | TC;
  /** What the last read of SR showed. */
  private seen = 0;
  private toSend = 0;
  private received = 0;
  private isShifting = false;

  constructor(private readonly socket: Socket) {
    const netOf = (signal: string): Net => socket.net(`${socket.name}_${signal}`);
    this.nets = { tx: netOf('TX'), rx: netOf('RX'), sent: netOf('SENT') };
    this.input = new SerialInput(socket, (byte, baud) => this.receive(byte, baud));
    this.shifted = socket.alarm(() => this.endFrame());
    this.quiet = socket.alarm(() => this.change(this.status | IDLE));
    this.registers = {
      0x00: {
        read: () => (this.seen = this.status),
        write: (value, mask) => this.change(this.status & ~(~value & mask & (RXNE | TC))),
      },
      0x04: {
        read: () => this.readData(),
        write: (value) => this.writeData(value),
        isSteady: false,
      },
      0x08: this.brr,
      0x0c: this.cr1,
      0x10: this.cr2,
      0x14: this.cr3,
      0x18: new Word(),
    };
  }

  end(): void {
    for (const net of Object.values(this.nets)) net.set(0);
  }

  private get baud(): number {
    const { value } = this.brr;
    const divisor = this.cr1.OVER8 ? ((value >> 4) << 3) | (value & 7) : value;
    return divisor < 8 ? 0 : this.socket.clock.value / divisor;
  }

  private get frameTime(): Microseconds {
    return (seconds(1) * (9 + this.cr1.M + (STOP_BITS[this.cr2.STOP] ?? 1))) / this.baud;
  }

  /** A line's frames have eight bits. */
  private agreesWith(baud: number): boolean {
    return this.cr1.M === 0 && Math.abs(this.baud / baud - 1) <= TOLERANCE;
  }

  private withParity(byte: number): number {
    const { PCE, PS, M } = this.cr1;
    return PCE && !M ? (byte & 0x7f) | (((countOnes(byte & 0x7f) + PS) & 1) << 7) : byte & 0xff;
  }

  private configure(): void {
    const { cr1, cr2, cr3 } = this;
    if (cr1.SBK | cr1.RWU | cr2.CLKEN | cr2.LINEN | cr3.IREN | cr3.HDSEL | cr3.SCEN | cr3.FLOW)
      this.socket.lack('any mode but plain full duplex');
    cr1.SBK = 0;
    this.beginFrame(this.socket.now);
  }

  private writeData(value: number): void {
    this.toSend = value;
    this.status &= ~(TXE | (this.seen & TC));
    this.seen = 0;
    this.beginFrame(this.socket.now);
  }

  private beginFrame(at: Microseconds): void {
    const { cr1, socket } = this;
    if (this.isShifting || this.status & TXE || !(cr1.UE & cr1.TE) || this.baud === 0) {
      this.change(this.status);
      return;
    }
    const byte = this.withParity(this.toSend);
    const line = socket.endAt('TX', 'tx', UartEnd);
    if (line) {
      const heard = this.agreesWith(line.baud) ? byte : socket.random.below(256);
      socket.outside(() => line.sending.writeByte(heard));
    }
    this.nets.sent.set(256 + byte);
    this.nets.sent.set(0);
    this.isShifting = true;
    this.shifted.set(at + this.frameTime);
    this.change(this.status | TXE);
  }

  private endFrame(): void {
    this.isShifting = false;
    if (this.status & TXE) this.change(this.status | TC);
    else this.beginFrame(Math.max(this.shifted.at, this.socket.now - 1));
  }

  private receive(byte: number, baud: number): void {
    const { cr1, socket } = this;
    if (!(cr1.UE & cr1.RE) || this.baud === 0) return;
    // A little more than a frame, so that a byte which follows at once comes first.
    this.quiet.set(this.input.isBusy ? Infinity : socket.now + 1.5 * this.frameTime);
    if (this.status & RXNE) {
      this.change(this.status | ORE);
      return;
    }
    const isSound = this.agreesWith(baud);
    this.received = isSound ? byte : socket.random.below(256);
    const errors = (isSound ? 0 : FE) | (this.withParity(this.received) === this.received ? 0 : PE);
    this.change(this.status | RXNE | errors);
  }

  private readData(): number {
    const { received, seen } = this;
    this.seen &= ~BY_SEQUENCE;
    this.change(this.status & ~(RXNE | (seen & BY_SEQUENCE)));
    return received;
  }

  private change(status: number): void {
    const { cr1, cr3, nets } = this;
    this.status = status;
    // Each enable bit of CR1 stands at its flag's place in SR.
    const wanted =
      (cr1.value & (IDLE | RXNE | TC | TXE)) |
      (cr1.RXNEIE * ORE) |
      (cr1.PEIE * PE) |
      ((cr3.EIE & cr3.DMAR) * (FE | ORE));
    this.socket.setInterrupt((status & wanted) !== 0);
    // A DMA that answers at once comes back here, so each looks at the status anew.
    nets.rx.set(this.status & RXNE ? cr3.DMAR : 0);
    nets.tx.set(this.status & TXE ? cr3.DMAT : 0);
  }
}
