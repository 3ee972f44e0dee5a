import { ms, seconds } from '../../../core/time.js';
import { type CanOutcome, rankOf } from '../../buses/can-end.js';
import { type CanFrame, CanLink } from '../can-link.js';
import type { Alarm } from '../chip-clock.js';
import { defineWord, type Word } from '../fields.js';
import type { Model, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';
import { CanFilters } from './can-filters.js';
import { CanFifo, identifierOf, Mailbox, RQCP, TXRQ } from './can-mailbox.js';

const [INAK, SLAK, ERRI, SLAKI, TXM, SAMP_AND_RX] = [1, 2, 4, 0x10, 0x100, 0xc00];
const [TXOK, TERR, ABRQ] = [2, 8, 0x80];
const [EWGF, EPVF, BOFF, LECIE] = [1, 2, 4, 8];
const LEC = { sent: 0, stuff: 1, unacknowledged: 3, garbled: 5 };
const MCR_AT_RESET = 0x1_0002;
/** How often it looks whether a bus that is held has become idle. */
const HELD_POLL = ms(1);

const Mcr = defineWord(
  { INRQ: 0, SLEEP: 1, TXFP: 2, RFLM: 3, NART: 4, AWUM: 5, ABOM: 6, TTCM: 7, RESET: 15, DBF: 16 },
  { reset: MCR_AT_RESET },
);
const Ier = defineWord({
  TMEIE: 0,
  FIFO0: [1, 3],
  FIFO1: [4, 3],
  ERRORS: [8, 4],
  ERRIE: 15,
  WKUIE: 16,
  SLKIE: 17,
});
const Btr = defineWord(
  { BRP: [0, 10], TS1: [16, 4], TS2: [20, 3], SJW: [24, 2], LBKM: 30, SILM: 31 },
  { reset: 0x0123_0000 },
);

/** bxCAN. Its interrupts are those for sending, for each FIFO, and for status and errors. */
export class Can implements Model {
  readonly registers: Record<number, Register>;
  private readonly mcr = new Mcr(() => this.control());
  private readonly ier = new Ier(() => this.goOn());
  private readonly btr = new Btr();
  private readonly mailboxes = [new Mailbox(), new Mailbox(), new Mailbox()];
  private readonly fifos = [
    new CanFifo(() => this.goOn()),
    new CanFifo(() => this.goOn()),
  ] as const;
  private readonly shared: { filters?: CanFilters };
  private readonly link: CanLink;
  private readonly synchronised: Alarm;
  private msr = SLAK;
  private lec = 0;
  /** The flags of ESR as they last were. */
  private errorFlags = 0;
  private requests = 0;
  private sending: Mailbox | undefined;

  constructor(private readonly socket: Socket) {
    this.shared = socket.kept('CAN filters', 'powered', () => ({}));
    this.synchronised = socket.alarm(() => this.join());
    this.link = new CanLink(socket, {
      receive: (frame) => this.receive(frame),
      noteError: () => this.noteCode(LEC.stuff),
      goOn: () => this.goOn(),
    });
    const { link, btr, fifos } = this;
    this.registers = {
      0x00: this.mcr,
      0x04: {
        read: () => this.msr | SAMP_AND_RX | (link.isSending ? TXM : 0),
        write: (value) => {
          this.msr &= ~(value & (ERRI | SLAKI));
          this.goOn();
        },
      },
      0x08: { read: () => this.readTsr(), write: (value) => this.writeTsr(value) },
      0x0c: fifos[0].control,
      0x10: fifos[1].control,
      0x14: this.ier,
      0x18: {
        read: () =>
          this.errorFlags |
          (this.lec << 4) |
          (Math.min(255, link.transmitErrors) << 16) |
          (link.receiveErrors << 24),
        write: (value, mask) => mask & 0x70 && (this.lec = (value >> 4) & 7),
      },
      0x1c: {
        read: () => btr.value,
        write: (value, mask) => this.msr & INAK && btr.write(value, mask),
      },
    };
    const words = [
      ...this.mailboxes.flatMap((mailbox) =>
        mailbox.words.map((word) => this.guard(mailbox, word)),
      ),
      ...fifos.flatMap((fifo) => fifo.words),
    ];
    words.forEach((word, at) => (this.registers[0x180 + 4 * at] = word));
    if (socket.name === 'CAN1')
      Object.assign(this.registers, (this.shared.filters = new CanFilters()).registers);
  }

  end(): void {
    this.link.end();
    if (this.socket.name === 'CAN1') this.shared.filters = undefined;
  }

  /** A mailbox cannot be written while it is pending. */
  private guard(mailbox: Mailbox, word: Word): Register {
    return {
      read: () => word.value,
      write: (value, mask) => {
        if (mailbox.isPending) return;
        word.write(value, mask);
        if (!(mailbox.words[0].value & TXRQ)) return;
        [mailbox.status, mailbox.order] = [0, this.requests++];
        this.goOn();
      },
    };
  }

  private control(): void {
    const { mcr, link, socket } = this;
    if (mcr.TTCM) socket.lack('time-triggered mode');
    if (mcr.AWUM & mcr.SLEEP & ~mcr.INRQ) socket.lack('waking by the bus');
    if (mcr.RESET) {
      mcr.value = MCR_AT_RESET;
      for (const mailbox of this.mailboxes) mailbox.words[0].value &= ~TXRQ;
    }
    // With both bits set it initialises, which is how ST's HAL leaves the sleep of a reset.
    const mode = mcr.INRQ ? INAK : mcr.SLEEP * SLAK;
    if (mode !== 0) {
      const isFallingAsleep = mode === SLAK && !(this.msr & SLAK) && this.ier.SLKIE === 1;
      this.msr = (this.msr & ~(INAK | SLAK)) | mode | (isFallingAsleep ? SLAKI : 0);
      link.setting = undefined;
      this.synchronised.set(Infinity);
    } else if (!link.setting && !this.synchronised.isSet)
      this.synchronised.set(socket.now + (seconds(1) * 11) / this.bitsPerSecond);
    this.goOn();
  }

  private get bitsPerSecond(): number {
    const { BRP, TS1, TS2 } = this.btr;
    return this.socket.clock.value / ((BRP + 1) * (3 + TS1 + TS2));
  }

  /** It takes part once it has seen eleven recessive bits. */
  private join(): void {
    const { link, btr, bitsPerSecond } = this;
    if (bitsPerSecond === 0 || (link.isBusHeld && !btr.LBKM)) {
      this.synchronised.set(this.socket.now + HELD_POLL);
      return;
    }
    this.msr &= ~(INAK | SLAK | SLAKI);
    link.setting = { bitsPerSecond, isLooped: btr.LBKM === 1, isSilent: btr.SILM === 1 };
    link.recover();
    this.goOn();
  }

  /** The first is sent next. */
  private get pending(): Mailbox[] {
    const keyOf = ({ order, frame }: Mailbox): number =>
      this.mcr.TXFP ? order : rankOf({ ...frame, frames: [] });
    return this.mailboxes.filter((each) => each.isPending).sort((a, b) => keyOf(a) - keyOf(b));
  }

  private readTsr(): number {
    const { mailboxes } = this;
    const pending = mailboxes.filter((each) => each.isPending).length > 1 ? this.pending : [];
    const lowest = mailboxes.findIndex((each) => each === pending.at(-1));
    const free = mailboxes.findIndex((each) => !each.isPending);
    return mailboxes.reduce(
      (word, { status, isPending }, index) =>
        word | (status << (8 * index)) | (Number(!isPending) << (26 + index)),
      ((free >= 0 ? free : lowest) << 24) | (lowest >= 0 ? 1 << (29 + lowest) : 0),
    );
  }

  private writeTsr(value: number): void {
    this.mailboxes.forEach((mailbox, index) => {
      const bits = value >> (8 * index);
      mailbox.status &= bits & RQCP ? ABRQ : ~(bits & (TXOK | TERR));
      if (!(bits & ABRQ) || !mailbox.isPending) return;
      if (mailbox === this.sending) mailbox.status |= ABRQ;
      else mailbox.complete(0);
    });
    this.goOn();
  }

  private receive(frame: CanFrame): void {
    const match = this.shared.filters?.match(identifierOf(frame), this.socket.name === 'CAN2');
    this.lec = LEC.sent;
    if (match) this.fifos[match.fifo]?.add(frame, match.index, this.mcr.RFLM === 1);
  }

  private noteCode(code: number): void {
    this.lec = code;
    if (code !== LEC.sent && this.ier.ERRORS & LECIE) this.msr |= ERRI;
  }

  private endTry(mailbox: Mailbox, outcome: CanOutcome): void {
    this.sending = undefined;
    this.noteCode(LEC[outcome]);
    if (outcome === 'sent') mailbox.complete(TXOK);
    else if (this.mcr.NART || mailbox.status & ABRQ) mailbox.complete(TERR);
    else mailbox.status |= TERR;
    this.goOn();
  }

  private goOn(): void {
    const { link, ier, socket, fifos } = this;
    const [next] = link.canSend ? this.pending : [];
    if (next) link.send((this.sending = next).frame, (outcome) => this.endTry(next, outcome));
    if (this.mcr.ABOM && link.setting) link.recover();
    const errors = Math.max(link.transmitErrors, link.receiveErrors);
    const flags =
      (errors >= 96 ? EWGF : 0) | (errors > 127 ? EPVF : 0) | (link.isBusOff ? BOFF : 0);
    if (flags & ~this.errorFlags & ier.ERRORS) this.msr |= ERRI;
    this.errorFlags = flags;
    socket.setInterrupt(
      this.mailboxes.some(({ status }) => status & RQCP & ier.TMEIE),
      0,
    );
    socket.setInterrupt((fifos[0].reasons & ier.FIFO0) !== 0, 1);
    socket.setInterrupt((fifos[1].reasons & ier.FIFO1) !== 0, 2);
    socket.setInterrupt((this.msr & ((ier.ERRIE * ERRI) | (ier.SLKIE * SLAKI))) !== 0, 3);
  }
}
