import { ACCESS_TIME, SdCard } from '../../memories/sd-card.js';
import { defineWord, Word } from '../fields.js';
import type { Net } from '../net.js';
import type { Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';
import type { ClockedStep } from './sdio-clock.js';

const [DCRCFAIL, DTIMEOUT, TXUNDERR, RXOVERR, DATAEND, DBCKEND] = [2, 8, 0x10, 0x20, 0x100, 0x400];
/** Each flag of the receiver stands one above that of the transmitter. */
const [ACT, HALF, FULL, EMPTY, AVAILABLE] = [1 << 12, 1 << 14, 1 << 16, 1 << 18, 1 << 20];
const FIFO_WORDS = 32;
/** What `HALF` promises: so many words, or room for them. */
const BURST_WORDS = 8;
/** So many cross the bus at one ring of the alarm. */
const STEP_WORDS = 4;
/** The CRC and the end bit, and the card's verdict on them. */
const [CRC_CLOCKS, STATUS_CLOCKS] = [17, 7];

const Dctrl = defineWord({
  DTEN: 0,
  DTDIR: 1,
  DTMODE: 2,
  DMAEN: 3,
  DBLOCKSIZE: [4, 4],
  IO_CARD: [8, 4],
});

interface Controller {
  /** How many data lines it is set to use. */
  lines(): number;
  /** True if the clock stops where the FIFO would run over or dry. */
  hasFlowControl(): boolean;
  /** Sets static flags, and takes note of any other change. */
  raise(flags: number): void;
}

/** SDIO's data path state machine, and its FIFO. It asks for DMA on the net `SDIO`. */
export class SdioData {
  readonly registers: Readonly<Record<number, Register>>;
  private readonly dtimer = new Word();
  private readonly dlen = new Word(undefined, 0, 0x1ff_ffff);
  private readonly dctrl = new Dctrl(() => this.configure());
  private readonly nets: Readonly<Record<'request' | 'end', Net>>;
  private fifo: number[] = [];
  private state: 'idle' | 'waiting' | 'moving' | 'stalled' = 'idle';
  private isReceiving = false;
  /** DCOUNT: the bytes that have yet to cross the bus. */
  private bytesLeft = 0;
  /** FIFOCNT: the words that firmware or DMA has yet to read or write. */
  private wordsLeft = 0;
  private block = new DataView(new ArrayBuffer(0));
  private blockDone = 0;
  /** False if the card has sent another length, or on other lines. */
  private isSound = true;

  constructor(
    private readonly socket: Socket,
    private readonly step: ClockedStep,
    private readonly controller: Controller,
  ) {
    this.nets = { request: socket.net(socket.name), end: socket.net(`${socket.name}_END`) };
    const fifo: Register = {
      read: () => this.pop(),
      write: (value) => this.push(value),
      isSteady: false,
    };
    this.registers = {
      0x24: this.dtimer,
      0x28: this.dlen,
      0x2c: this.dctrl,
      0x30: { read: () => this.bytesLeft },
      0x48: { read: () => this.wordsLeft },
      ...Object.fromEntries(Array.from({ length: FIFO_WORDS }, (_, at) => [0x80 + 4 * at, fifo])),
    };
  }

  /** Its dynamic flags of STA. */
  get flags(): number {
    const { length } = this.fifo;
    const isActive = this.state !== 'idle' || (this.isReceiving && length > 0);
    if (!isActive) return 0;
    const isHalf = (this.isReceiving ? length : FIFO_WORDS - length) >= BURST_WORDS;
    const level = (length === FIFO_WORDS ? FULL : 0) | (length === 0 ? EMPTY : AVAILABLE);
    return (ACT | level | (isHalf ? HALF : 0)) << Number(this.isReceiving);
  }

  /** After a command, the card may have something to send. */
  listen(): void {
    if (this.state === 'waiting' && this.isReceiving) this.awaitBlock();
  }

  end(): void {
    this.nets.request.set(0);
  }

  private get hasRoom(): boolean {
    const isSending = this.state !== 'idle' && !this.isReceiving;
    return isSending && this.wordsLeft > 0 && this.fifo.length < FIFO_WORDS;
  }

  private get blockBytes(): number {
    return Math.min(this.bytesLeft, 1 << this.dctrl.DBLOCKSIZE);
  }

  private get card(): SdCard | undefined {
    return this.socket.endAt('CK', 'ck', SdCard) && this.socket.endAt('D0', 'd0', SdCard);
  }

  private agreesWith(card: SdCard): boolean {
    const isWired = (line: number): boolean =>
      line >= card.lines || this.socket.endAt(`D${line}`, `d${line}`, SdCard) === card;
    return this.controller.lines() === card.lines && [1, 2, 3].every(isWired);
  }

  private configure(): void {
    const { dctrl, dlen } = this;
    if (dctrl.DTMODE | dctrl.IO_CARD) this.socket.lack('streams and SD I/O cards');
    if (!dctrl.DTEN || this.state === 'idle' || this.bytesLeft === dlen.value) {
      this.stop(0);
      if (dctrl.DTEN && dlen.value > 0) {
        [this.bytesLeft, this.wordsLeft] = [dlen.value, Math.ceil(dlen.value / 4)];
        this.isReceiving = dctrl.DTDIR === 1;
        this.nextBlock();
      }
    }
    this.update(0);
  }

  private nextBlock(): void {
    this.state = 'waiting';
    if (this.isReceiving) this.awaitBlock();
    else if (this.fifo.length > 0) this.beginBlock(0);
  }

  private awaitBlock(): void {
    const { step, card } = this;
    step.outside(() => {
      const sent = card?.send();
      const clocks = step.clocksIn(ACCESS_TIME);
      const patience = this.dtimer.value >>> 0;
      if (!card || !sent || clocks > patience) {
        step.after(patience, () => this.stop(DTIMEOUT));
        return;
      }
      this.isSound = this.agreesWith(card) && sent.length === this.blockBytes;
      this.beginBlock(clocks);
      if (this.isSound) new Uint8Array(this.block.buffer).set(sent);
    });
  }

  private beginBlock(afterClocks: number): void {
    this.block = new DataView(new ArrayBuffer(4 * Math.ceil(this.blockBytes / 4)));
    this.blockDone = 0;
    this.planWords(afterClocks);
  }

  private planWords(afterClocks: number): void {
    const words = Math.min(STEP_WORDS, (this.block.byteLength - this.blockDone) / 4);
    this.state = 'moving';
    this.step.after(afterClocks + (32 * words) / this.controller.lines(), () => this.move(words));
  }

  private move(words: number): void {
    const { fifo, block, isReceiving } = this;
    if (words > (isReceiving ? FIFO_WORDS - fifo.length : fifo.length)) {
      if (this.controller.hasFlowControl()) this.state = 'stalled';
      else this.stop(isReceiving ? RXOVERR : TXUNDERR);
      return;
    }
    for (let word = 0; word < words; word++, this.blockDone += 4) {
      if (isReceiving) fifo.push(block.getInt32(this.blockDone, true));
      else block.setInt32(this.blockDone, fifo.shift() ?? 0, true);
    }
    this.bytesLeft = Math.max(0, this.bytesLeft - 4 * words);
    if (this.blockDone < block.byteLength) this.planWords(0);
    else if (isReceiving) this.step.after(CRC_CLOCKS, () => this.endReceived());
    else this.step.after(CRC_CLOCKS + STATUS_CLOCKS, () => this.endSent());
    this.update(0);
  }

  private endReceived(): void {
    if (this.isSound) this.goOn(DBCKEND);
    else this.stop(DCRCFAIL);
  }

  private endSent(): void {
    const { step, card } = this;
    step.outside(() => {
      const busy =
        card && this.agreesWith(card) ? card.receive(new Uint8Array(this.block.buffer)) : undefined;
      if (busy === undefined) {
        this.stop(DCRCFAIL);
        return;
      }
      const [clocks, patience] = [step.clocksIn(busy), this.dtimer.value >>> 0];
      if (clocks > patience) step.after(patience, () => this.stop(DTIMEOUT));
      else step.after(clocks, () => this.goOn(0));
      this.update(DBCKEND);
    });
  }

  private goOn(flags: number): void {
    if (this.bytesLeft > 0) this.nextBlock();
    else this.state = 'idle';
    this.update(flags | (this.bytesLeft > 0 ? 0 : DATAEND));
  }

  private stop(flags: number): void {
    this.step.cancel();
    [this.state, this.fifo] = ['idle', []];
    this.update(flags);
  }

  private pop(): number {
    const word = this.isReceiving ? this.fifo.shift() : undefined;
    if (word !== undefined) this.countWord();
    return word ?? 0;
  }

  private push(word: number): void {
    if (!this.hasRoom) return;
    this.fifo.push(word);
    if (this.state === 'waiting') this.beginBlock(0);
    this.countWord();
  }

  private countWord(): void {
    if (this.state === 'stalled') this.planWords(0);
    this.wordsLeft = Math.max(0, this.wordsLeft - 1);
    this.update(0);
    if (this.wordsLeft === 0 && this.dctrl.DMAEN) this.nets.end.pulse();
  }

  private update(flags: number): void {
    this.controller.raise(flags);
    const isWanted = this.isReceiving ? this.fifo.length > 0 : this.hasRoom;
    this.nets.request.set(isWanted ? this.dctrl.DMAEN : 0);
  }
}
