import { defineWord, Word } from '../fields.js';
import type { Net } from '../net.js';
import type { Model, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';
import { SpiLink } from '../spi-link.js';

const [RXNE, TXE, MODF, OVR, BSY] = [1, 2, 0x20, 0x40, 0x80];
const I2SMOD = 0x800;

const Cr1 = defineWord({
  ...{ CPHA: 0, CPOL: 1, MSTR: 2, BR: [3, 3], SPE: 6, LSBFIRST: 7, SSI: 8, SSM: 9 },
  ...{ RXONLY: 10, DFF: 11, CRCNEXT: 12, CRCEN: 13, BIDIOE: 14, BIDIMODE: 15 },
} as const);
const Cr2 = defineWord({ RXDMAEN: 0, TXDMAEN: 1, SSOE: 2, FRF: 4, ERRIE: 5, RXNEIE: 6, TXEIE: 7 });

/** The master, in full duplex. It asks for DMA on the nets `NAME_TX` and `NAME_RX`. */
export class Spi implements Model {
  readonly registers: Readonly<Record<number, Register>>;
  private readonly cr1 = new Cr1(() => this.control());
  private readonly cr2 = new Cr2(() => this.configure());
  private readonly link: SpiLink;
  private readonly requests: Readonly<Record<'tx' | 'rx', Net>>;
  private status = TXE;
  /** The errors whose sequence of clearing has had its first access. */
  private clearing = 0;
  private toSend = 0;
  private received = 0;
  /** The NSS pin, while it is driven. */
  private selecting: string | undefined;

  constructor(private readonly socket: Socket) {
    this.requests = { tx: socket.net(`${socket.name}_TX`), rx: socket.net(`${socket.name}_RX`) };
    this.link = new SpiLink(socket, (value) => this.receive(value));
    socket.listen(socket.pins.rerouted, () => this.driveSelect());
    const i2s: Word = new Word(() => i2s.value & I2SMOD && socket.lack('I²S'));
    this.registers = {
      0x00: this.cr1,
      0x04: this.cr2,
      0x08: {
        read: () => this.readStatus(),
        write: () => (this.clearing |= this.status & MODF),
        isSteady: () => !(this.clearing & OVR),
      },
      0x0c: {
        read: () => this.readData(),
        write: (value) => {
          this.toSend = value;
          this.status &= ~TXE;
          this.goOn();
        },
        isSteady: false,
      },
      0x10: new Word(undefined, 7, 0xffff),
      0x1c: i2s,
      0x20: new Word(undefined, 2, 0x3ff),
    };
  }

  end(): void {
    this.cr1.SPE = 0;
    this.driveSelect();
    for (const net of Object.values(this.requests)) net.set(0);
  }

  private get bits(): 8 | 16 {
    return this.cr1.DFF ? 16 : 8;
  }

  /** Between the order in DR and the order on the wire. */
  private ordered(value: number): number {
    const { bits } = this;
    if (!this.cr1.LSBFIRST) return value & ((1 << bits) - 1);
    let turned = 0;
    for (let bit = 0; bit < bits; bit++) turned = (turned << 1) | ((value >> bit) & 1);
    return turned;
  }

  private control(): void {
    const { cr1 } = this;
    this.status &= ~(this.clearing & MODF);
    this.clearing &= ~MODF;
    // A master that finds itself selected steps down.
    if (cr1.MSTR & cr1.SSM & ~cr1.SSI) this.status |= MODF;
    if (this.status & MODF) cr1.SPE = cr1.MSTR = 0;
    this.configure();
  }

  private configure(): void {
    const { cr1, cr2, socket } = this;
    if (cr1.SPE) {
      if (!cr1.MSTR) socket.lack('slave mode');
      if (cr1.RXONLY | cr1.BIDIMODE | cr2.FRF) socket.lack('any mode but plain full duplex');
      if (cr1.CRCEN) socket.lack('the CRC');
    }
    this.driveSelect();
    this.goOn();
  }

  private driveSelect(): void {
    const { cr1, cr2, selecting } = this;
    const { pins, name } = this.socket;
    const isSelecting = cr1.SPE & cr1.MSTR & cr2.SSOE & ~cr1.SSM;
    this.selecting = isSelecting ? pins.pinOf(`${name}_NSS`) : undefined;
    if (this.selecting === selecting) return;
    if (selecting !== undefined) pins.drive(selecting, undefined);
    if (this.selecting !== undefined) pins.drive(this.selecting, false);
  }

  private readStatus(): number {
    const { status, clearing } = this;
    this.clearing = status & MODF;
    if (clearing & OVR) {
      this.status &= ~OVR;
      this.goOn();
    }
    return status | (this.link.isWorking ? BSY : 0);
  }

  private readData(): number {
    this.clearing |= this.status & OVR;
    this.status &= ~RXNE;
    this.goOn();
    return this.received;
  }

  private receive(value: number): void {
    if (this.status & (RXNE | OVR)) this.status |= OVR;
    else {
      this.received = this.ordered(value);
      this.status |= RXNE;
    }
    this.goOn();
  }

  private goOn(): void {
    const { cr1, cr2, link, socket, requests } = this;
    const clockHz = socket.clock.value / (2 << cr1.BR);
    if (cr1.SPE & cr1.MSTR && !(this.status & TXE) && !link.isWorking && clockHz > 0) {
      link.send(this.ordered(this.toSend), this.bits, clockHz);
      this.status |= TXE;
    }
    const wanted = (cr2.TXEIE * TXE) | (cr2.RXNEIE * RXNE) | (cr2.ERRIE * (OVR | MODF));
    socket.setInterrupt((this.status & wanted) !== 0);
    requests.rx.set(this.status & RXNE ? cr2.RXDMAEN : 0);
    requests.tx.set(this.status & TXE ? cr2.TXDMAEN : 0);
  }
}
