import { seconds } from '../../../core/time.js';
import type { Alarm } from '../chip-clock.js';
import { defineWord, Word } from '../fields.js';
import type { Net } from '../net.js';
import type { Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';
import { Trap } from '../trap.js';
import { requestsOf } from './dma-requests.js';

const [TEIF, HTIF, TCIF] = [8, 0x10, 0x20];
const [TO_MEMORY, TO_PERIPHERAL, MEMORY_TO_MEMORY] = [0, 1, 2];
/** From a request to its answer, and from one item to the next. */
const ITEM_CYCLES = 4;
/** At one ring of the alarm, while the request stays up. */
const MOST_AT_ONCE = 32;
const FIFO_IS_EMPTY = 4 << 3;

const Cr = defineWord({
  ...{
    EN: 0,
    DMEIE: 1,
    TEIE: 2,
    HTIE: 3,
    TCIE: 4,
    PFCTRL: 5,
    DIR: [6, 2],
    CIRC: 8,
    PINC: 9,
    MINC: 10,
  },
  ...{
    PSIZE: [11, 2],
    MSIZE: [13, 2],
    PINCOS: 15,
    PL: [16, 2],
    DBM: 18,
    CT: 19,
    BURSTS: [21, 4],
    CHSEL: [25, 3],
  },
} as const);
/** EN and the enables of the interrupts. The rest is locked while it runs. */
const ALWAYS_WRITABLE = 0x1f;

/** The core-coupled memory is on the core's bus alone. */
const isOutOfReach = (address: number): boolean =>
  address >>> 24 === 0x10 || address >>> 28 === 0xe;

/**
 * One of a controller's eight streams. Its FIFO holds nothing back, so memory gets each item at once.
 * A request is a level, or a pulse for one item. The stream pulses `REQUEST_LAST` before the last item
 * but one and `REQUEST_DONE` after the last, and ends at a pulse of `REQUEST_END` under `PFCTRL`.
 */
export class DmaStream {
  /** Its six bits of LISR or HISR. */
  flags = 0;
  readonly registers: readonly Register[];
  private readonly cr = new Cr();
  private readonly count = new Word(undefined, 0, 0xffff);
  private readonly peripheral = new Word();
  private readonly memories = [new Word(), new Word()] as const;
  private readonly fcr = new Word(undefined, FIFO_IS_EMPTY | 1, 0x87);
  private readonly alarm: Alarm;
  private readonly heard = new Set<string>();
  private names: readonly string[] = [];
  private requests: readonly Net[] = [];
  private total = 0;
  private isAsked = false;

  constructor(
    private readonly socket: Socket,
    private readonly number: number,
  ) {
    const locked = (word: Word): Register => ({
      read: () => word.value,
      write: (value, mask) => this.cr.EN || word.write(value, mask),
    });
    this.alarm = socket.alarm(() => this.serve());
    const control: Register = {
      read: () => this.cr.value,
      write: (value, mask) => this.writeControl(value, mask),
    };
    this.registers = [
      control,
      locked(this.count),
      locked(this.peripheral),
      ...this.memories,
      this.fcr,
    ];
  }

  setFlags(flags: number): void {
    this.flags = flags;
    // Each enable bit of CR stands one below its flag.
    this.socket.setInterrupt(((flags >> 1) & this.cr.value & 0x1e) !== 0, this.number);
  }

  private get isWanted(): boolean {
    return (
      this.isAsked ||
      this.cr.DIR === MEMORY_TO_MEMORY ||
      this.requests.some(({ value }) => value !== 0)
    );
  }

  private writeControl(value: number, mask: number): void {
    const { cr } = this;
    const wasOn = cr.EN;
    const writable = wasOn ? ALWAYS_WRITABLE : -1;
    cr.write(value & writable, mask & writable);
    if (cr.EN > wasOn) this.start();
    // A stream that is stopped by hand reports that its transfer is complete.
    this.setFlags(this.flags | (cr.EN < wasOn ? TCIF : 0));
  }

  private start(): void {
    const { cr, socket } = this;
    if (cr.DIR === MEMORY_TO_MEMORY || cr.PFCTRL) cr.CIRC = cr.DBM = 0;
    if (cr.PFCTRL) this.count.value = 0xffff;
    this.total = this.count.value ||= this.total;
    this.names = cr.DIR === MEMORY_TO_MEMORY ? [] : requestsOf(socket.name, this.number, cr.CHSEL);
    this.requests = this.names.map((name) => socket.net(name));
    this.isAsked = false;
    for (const name of this.names.filter((each) => !this.heard.has(each))) {
      this.heard.add(name);
      const isOwn = (): boolean => cr.EN === 1 && this.names.includes(name);
      socket.listen(socket.net(name).changed, (isHigh) => isHigh && isOwn() && this.ask());
      socket.listen(
        socket.net(`${name}_END`).changed,
        (isHigh) => isHigh && isOwn() && cr.PFCTRL && this.stop(TCIF),
      );
    }
    if (this.isWanted) this.wait(1);
  }

  private ask(): void {
    this.isAsked = true;
    if (!this.alarm.isSet) this.wait(1);
  }

  private wait(items: number): void {
    this.alarm.set(this.socket.now + (seconds(1) * items * ITEM_CYCLES) / this.socket.clock.value);
  }

  private serve(): void {
    let items = 0;
    for (; items < MOST_AT_ONCE && this.cr.EN && this.count.value > 0 && this.isWanted; items++) {
      if (this.count.value === 2) this.tell('LAST');
      const isMoved = this.move();
      // A request that fell and rose again during the move is a level, and is seen as one.
      this.isAsked = false;
      if (isMoved) this.advance();
      else this.stop(TEIF);
    }
    if (items === MOST_AT_ONCE) this.wait(items);
  }

  /** False for a bus error. */
  private move(): boolean {
    const { cr } = this;
    const { memory } = this.socket;
    const bytes = 1 << Math.min(2, cr.PSIZE);
    const done = this.total - this.count.value;
    const far = (this.peripheral.value & -bytes) + cr.PINC * done * (cr.PINCOS ? 4 : bytes);
    const near = (this.memories[cr.DBM & cr.CT ? 1 : 0].value & -bytes) + cr.MINC * done * bytes;
    const [from, to] = cr.DIR === TO_PERIPHERAL ? [near, far] : [far, near];
    const isImpossible =
      cr.DIR !== TO_MEMORY &&
      cr.DIR !== TO_PERIPHERAL &&
      (cr.DIR !== MEMORY_TO_MEMORY || this.socket.name === 'DMA1');
    if (isImpossible || isOutOfReach(from) || isOutOfReach(to)) return false;
    try {
      memory.write(to | 0, bytes, memory.read(from | 0, bytes));
      return true;
    } catch (error) {
      if (error instanceof Trap) return false;
      throw error;
    }
  }

  private advance(): void {
    const { cr, count, total } = this;
    count.value--;
    if (count.value === total >> 1) this.setFlags(this.flags | HTIF);
    if (count.value > 0) return;
    this.tell('DONE');
    if (cr.CIRC | cr.DBM) {
      count.value = total;
      cr.CT ^= cr.DBM;
      this.setFlags(this.flags | TCIF);
    } else this.stop(TCIF);
  }

  private tell(news: string): void {
    for (const name of this.names) this.socket.net(`${name}_${news}`).pulse();
  }

  private stop(flag: number): void {
    this.cr.EN = 0;
    this.setFlags(this.flags | flag);
  }
}
