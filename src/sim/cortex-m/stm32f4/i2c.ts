import { type Microseconds, seconds } from '../../../core/time.js';
import type { I2cOutcome, I2cStep } from '../../buses/i2c-end.js';
import { defineWord, Word } from '../fields.js';
import { I2cLink } from '../i2c-link.js';
import type { Net } from '../net.js';
import type { Model, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';

const [SB, ADDR, BTF, RXNE, TXE, ARLO, AF] = [1, 2, 4, 0x40, 0x80, 0x200, 0x400];
const ERRORS = ARLO | AF;
const [MSL, BUSY, TRA] = [1, 2, 4];
const TRISE_AT_RESET = 2;

const Cr1 = defineWord({
  ...{ PE: 0, SMBUS: 1, SMBTYPE: 3, ENARP: 4, ENPEC: 5, ENGC: 6, NOSTRETCH: 7 },
  ...{ START: 8, STOP: 9, ACK: 10, POS: 11, PEC: 12, ALERT: 13, SWRST: 15 },
});
const Cr2 = defineWord({ FREQ: [0, 6], ITERREN: 8, ITEVTEN: 9, ITBUFEN: 10, DMAEN: 11, LAST: 12 });
const Ccr = defineWord({ CCR: [0, 12], DUTY: 14, FS: 15 });

/** The master, with addresses of 7 bits. It asks for DMA on the nets `NAME_TX` and `NAME_RX`. */
export class I2c implements Model {
  readonly registers: Readonly<Record<number, Register>>;
  private readonly cr1 = new Cr1((before) => this.control(before));
  private readonly cr2 = new Cr2(() => this.signal());
  private readonly ccr = new Ccr();
  private readonly oar1 = new Word();
  private readonly oar2 = new Word();
  private readonly trise = new Word(undefined, TRISE_AT_RESET, 0x3f);
  private readonly link: I2cLink;
  private readonly requests: Readonly<Record<'tx' | 'rx', Net>>;
  /** It is `halted` after a byte that was not acknowledged, until a start or a stop. */
  private phase: 'idle' | 'halted' | 'sending' | 'receiving' = 'idle';
  private status = 0;
  /** What the last read of SR1 showed. */
  private seen = 0;
  private data = 0;
  /** The byte that waits in the shift register under BTF. */
  private shifted: number | undefined;
  private isTransmitter = false;
  /** ACK as it was at the end of the byte before, which is what counts under POS. */
  private earlierAck = 0;
  private isDmaAtLast = false;

  constructor(private readonly socket: Socket) {
    const { name } = socket;
    this.requests = { tx: socket.net(`${name}_TX`), rx: socket.net(`${name}_RX`) };
    this.link = new I2cLink(socket, () => this.goOn());
    socket.listen(socket.net(`${name}_RX_LAST`).changed, () => (this.isDmaAtLast = true));
    this.registers = {
      0x00: this.cr1,
      0x04: this.cr2,
      0x08: this.oar1,
      0x0c: this.oar2,
      0x10: {
        read: () => this.readData(),
        write: (value) => this.writeData(value & 0xff),
        isSteady: false,
      },
      0x14: {
        read: () => (this.seen = this.status),
        write: (value, mask) => {
          this.status &= ~(~value & mask & ERRORS);
          this.signal();
        },
      },
      0x18: { read: () => this.readSr2(), isSteady: () => !(this.seen & ADDR) },
      0x1c: this.ccr,
      0x20: this.trise,
      0x24: new Word(),
    };
  }

  end(): void {
    this.link.end();
    for (const net of Object.values(this.requests)) net.set(0);
  }

  private get period(): Microseconds {
    const { CCR, DUTY, FS } = this.ccr;
    const cycles = FS ? Math.max(CCR, 1) * (DUTY ? 25 : 3) : Math.max(CCR, 4) * 2;
    return (seconds(1) * cycles) / this.socket.clock.value;
  }

  private control(before: number): void {
    const { cr1, link } = this;
    if (cr1.SMBUS | cr1.ENPEC) this.socket.lack('SMBus');
    if (cr1.SWRST) {
      for (const word of [cr1, this.cr2, this.ccr, this.oar1, this.oar2]) word.value = 0;
      [cr1.SWRST, this.trise.value] = [1, TRISE_AT_RESET];
      link.forgetBusy();
    }
    if (!cr1.PE) {
      if (before & 1) link.abandon();
      cr1.START = cr1.ACK = cr1.POS = this.status = this.seen = 0;
      [this.phase, this.shifted, this.isTransmitter] = ['idle', undefined, false];
    }
    this.goOn();
  }

  private readSr2(): number {
    const value =
      (this.phase === 'idle' ? 0 : MSL) |
      (this.link.isBusBusy ? BUSY : 0) |
      (this.isTransmitter ? TRA : 0);
    if (this.seen & this.status & ADDR) {
      this.status &= ~ADDR;
      // The first byte is clocked in even if a stop has been asked for already.
      if (this.phase === 'receiving') this.receive();
      this.goOn();
    }
    this.seen &= ~ADDR;
    return value;
  }

  private readData(): number {
    const { data, shifted } = this;
    this.status &= shifted === undefined ? ~(RXNE | BTF) : ~BTF;
    [this.data, this.shifted] = [shifted ?? data, undefined];
    this.goOn();
    return data;
  }

  private writeData(byte: number): void {
    [this.data, this.shifted] = [byte, undefined];
    this.status &= ~(TXE | RXNE | BTF);
    if (this.seen & this.status & SB) this.call(byte);
    this.seen &= ~SB;
    this.goOn();
  }

  /** Begins whatever is due next on the bus. */
  private goOn(): void {
    const { cr1, link, phase, status } = this;
    if (phase === 'idle') cr1.STOP &= cr1.START;
    if (!link.isWorking && !(status & ADDR) && this.socket.clock.value > 0) {
      if (phase === 'idle') {
        if (cr1.START && !link.isBusBusy) this.start();
      } else if (cr1.STOP) this.stop();
      else if (cr1.START) this.start();
      else if (phase === 'sending' && !(status & TXE)) this.send();
      else if (phase === 'receiving' && this.shifted === undefined) this.receive();
    }
    this.signal();
  }

  private take(step: I2cStep, onEnd: (outcome: I2cOutcome) => void): void {
    this.link.take(step, this.period, (outcome) => {
      if (outcome === 'lost' && step.does !== 'stop') {
        this.endSending();
        this.status |= ARLO;
        [this.phase, this.cr1.START] = ['idle', 0];
      } else if (outcome === 'refused') {
        this.status |= AF;
        this.phase = 'halted';
      } else onEnd(outcome);
      this.goOn();
    });
  }

  private endSending(): void {
    if (this.isTransmitter) this.status &= ~(TXE | BTF);
    this.status &= ~SB;
    this.isTransmitter = false;
  }

  private start(): void {
    this.endSending();
    this.take({ does: 'start' }, () => {
      this.status |= SB;
      [this.phase, this.cr1.START] = ['halted', 0];
    });
  }

  private stop(): void {
    this.endSending();
    this.take({ does: 'stop' }, () => ([this.phase, this.cr1.STOP] = ['idle', 0]));
  }

  private call(byte: number): void {
    if (byte >> 3 === 0b11110) this.socket.lack('an address of 10 bits');
    this.status &= ~SB;
    this.take({ does: 'send', byte }, () => {
      this.isTransmitter = (byte & 1) === 0;
      this.phase = this.isTransmitter ? 'sending' : 'receiving';
      this.status |= this.isTransmitter ? ADDR | TXE : ADDR;
      [this.earlierAck, this.isDmaAtLast] = [this.cr1.ACK, false];
    });
  }

  private send(): void {
    this.status |= TXE;
    this.take({ does: 'send', byte: this.data }, () => {
      if (this.status & TXE) this.status |= BTF;
    });
  }

  private receive(): void {
    const { cr1, cr2 } = this;
    let isAcknowledged = false;
    const acknowledges = (): boolean => {
      const isLast = this.isDmaAtLast && cr2.LAST === 1;
      isAcknowledged = (cr1.POS ? this.earlierAck : cr1.ACK) === 1 && !isLast;
      this.earlierAck = cr1.ACK;
      return isAcknowledged;
    };
    this.take({ does: 'receive', acknowledges }, (byte) => {
      if (!isAcknowledged) this.phase = 'halted';
      if (this.status & RXNE) this.shifted = Number(byte);
      else this.data = Number(byte);
      this.status |= this.status & RXNE ? BTF : RXNE;
    });
  }

  private signal(): void {
    const { cr2, socket, requests, status } = this;
    const events = SB | ADDR | BTF | (cr2.ITBUFEN * (TXE | RXNE));
    socket.setInterrupt((status & (cr2.ITEVTEN * events)) !== 0, 0);
    socket.setInterrupt((status & (cr2.ITERREN * ERRORS)) !== 0, 1);
    requests.rx.set(status & RXNE ? cr2.DMAEN : 0);
    requests.tx.set(status & TXE && this.phase === 'sending' ? cr2.DMAEN : 0);
  }
}
