import { type Microseconds, ms } from '../../../core/time.js';
import type { Alarm } from '../chip-clock.js';
import { defineWord, Word } from '../fields.js';
import type { Model, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';
import { type FlashWrite, flashWritesOf } from './flash-memory.js';
import { optionBytesOf } from './flash-options.js';

export const FLASH_START = 0x0800_0000;
const KIB = 1024;
const BANK_BYTES = 1024 * KIB;
const SECTOR_KIB = [16, 16, 16, 16, 64, 128, 128, 128, 128, 128, 128, 128];
const SECTORS = SECTOR_KIB.map((kib, number) => ({
  offset: KIB * SECTOR_KIB.slice(0, number).reduce((sum, each) => sum + each, 0),
  length: KIB * kib,
}));
/** The data sheet's typical times. Those of an erase are in ms, by its KiB and then by PSIZE. */
const PROGRAM_TIME: Microseconds = 16;
const ERASE_MS: Readonly<Record<number, readonly number[]>> = {
  16: [400, 300, 250, 230],
  64: [1200, 700, 550, 490],
  128: [2000, 1300, 1000, 875],
  1024: [16_000, 11_000, 8000, 6900],
};
const KEYS = [0x4567_0123, 0xcdef_89ab | 0];
const OPTION_KEYS = [0x0819_2a3b, 0x4c5d_6e7f];
const [EOP, OPERR, WRPERR, PGPERR, PGSERR, BSY] = [1, 2, 0x10, 0x40, 0x80, 1 << 16];
const [OPTLOCK, OPTSTRT] = [1, 2];

const Cr = defineWord(
  {
    ...{ PG: 0, SER: 1, MER: 2, SNB: [3, 4], BANK: 7, PSIZE: [8, 2], MER1: 15 },
    ...{ STRT: 16, EOPIE: 24, ERRIE: 25, LOCK: 31 },
  } as const,
  { reset: 1 << 31 },
);

interface Operation {
  readonly offset: number;
  /** What it is to leave there. */
  readonly result: Uint8Array;
  readonly duration: Microseconds;
}

/** A register that takes two keys. After a wrong one it opens no more until a reset. */
function keyhole(keys: readonly number[], open: () => void): Register {
  let next = 0;
  return {
    write(value) {
      next = value === keys[next] ? next + 1 : NaN;
      if (next !== keys.length) return;
      next = 0;
      open();
    },
  };
}

/** The flash's controller. The core stands while it is busy, as one does that runs from the same bank. */
export class Flash implements Model {
  readonly registers: Readonly<Record<number, Register>>;
  private readonly cr = new Cr(() => this.control());
  private readonly optcr: Word;
  private readonly optcr1: Word;
  private readonly done: Alarm;
  private readonly banks: number;
  private status = 0;
  private operation: Operation | undefined;

  constructor(
    private readonly socket: Socket,
    isF42x: boolean,
  ) {
    const { cr } = this;
    const [optcr, optcr1] = optionBytesOf(socket).words;
    const unless = (isLocked: () => number, word: Word): Register => ({
      read: () => word.value,
      write: (value, mask) => isLocked() || word.write(value, mask),
    });
    this.banks = isF42x ? 2 : 1;
    this.optcr = new Word(() => this.changeOptions(), optcr | OPTLOCK);
    this.optcr1 = new Word(undefined, optcr1, 0x0fff_0000);
    this.done = socket.alarm(() => this.finish());
    this.registers = {
      0x00: new Word(undefined, 0, isF42x ? 0x1f0f : 0x1f07),
      0x04: keyhole(KEYS, () => (cr.LOCK = 0)),
      0x08: keyhole(OPTION_KEYS, () => (this.optcr.value &= ~OPTLOCK)),
      0x0c: {
        read: () => this.status | (this.operation ? BSY : 0),
        write: (value) => this.setStatus(this.status & ~value),
      },
      0x10: unless(() => cr.LOCK, cr),
      0x14: unless(() => this.optcr.value & OPTLOCK, this.optcr),
      0x18: unless(() => this.optcr.value & OPTLOCK, this.optcr1),
    };
    socket.listen(flashWritesOf(socket), (write) => this.program(write));
  }

  /** Each bit that was to change has done so with a chance that grows with the time it had. */
  end(): void {
    const { operation, socket } = this;
    if (!operation) return;
    const { offset, result, duration } = operation;
    const share = 1 - (this.done.at - socket.now) / duration;
    const { random, memory } = socket;
    const torn = result.map((wanted, at) => {
      let byte = memory.read(FLASH_START + offset + at, 1);
      for (let rest = byte ^ wanted; rest !== 0; rest &= rest - 1)
        if (random.chance(share)) byte ^= rest & -rest;
      return byte;
    });
    memory.burn(FLASH_START + offset, torn);
  }

  private program({ offset, bytes, value }: FlashWrite): void {
    const { cr, socket } = this;
    // The second word of a double one comes before the core has stopped.
    if (this.operation) this.finish();
    const sector = SECTORS.findIndex((each) => offset % BANK_BYTES < each.offset + each.length);
    if (!cr.PG || cr.LOCK) this.refuse(PGSERR);
    else if (bytes !== Math.min(4, 1 << cr.PSIZE)) this.refuse(PGPERR);
    else if (optionBytesOf(socket).protects(Math.floor(offset / BANK_BYTES), sector))
      this.refuse(WRPERR);
    else {
      const left = socket.memory.read(FLASH_START + offset, bytes) & value;
      const result = Uint8Array.from({ length: bytes }, (_, at) => left >> (8 * at));
      this.begin({ offset, result, duration: PROGRAM_TIME });
    }
  }

  private control(): void {
    const { cr } = this;
    if (cr.STRT && !this.operation) this.erase();
    cr.STRT &= Number(this.operation !== undefined);
    this.setStatus(this.status);
  }

  private erase(): void {
    const { cr } = this;
    const options = optionBytesOf(this.socket);
    const begin = (offset: number, length: number): void =>
      this.begin({
        offset,
        result: new Uint8Array(length).fill(0xff),
        duration: ms(ERASE_MS[Math.min(length, BANK_BYTES) / KIB]?.[cr.PSIZE] ?? 0),
      });
    const whole = [0, 1].filter((bank) => bank < this.banks && (bank ? cr.MER1 : cr.MER));
    const sector = SECTORS[cr.SNB];
    if (whole[0] !== undefined) {
      if (whole.some((bank) => SECTORS.some((_, number) => options.protects(bank, number))))
        this.refuse(WRPERR);
      else begin(whole[0] * BANK_BYTES, whole.length * BANK_BYTES);
    } else if (!cr.SER) this.refuse(PGSERR);
    else if (!sector || cr.BANK >= this.banks || options.protects(cr.BANK, cr.SNB))
      this.refuse(WRPERR);
    else begin(cr.BANK * BANK_BYTES + sector.offset, sector.length);
  }

  private changeOptions(): void {
    const { optcr, optcr1, socket } = this;
    if (!(optcr.value & OPTSTRT)) return;
    optcr.value &= ~OPTSTRT;
    // BFB2, DB1M and SPRMOD.
    if (optcr.value & 0xc000_0010) socket.lack('an option of banks or of code protection');
    optionBytesOf(socket).words = [optcr.value & ~OPTLOCK, optcr1.value];
  }

  private begin(operation: Operation): void {
    this.operation = operation;
    this.done.set(this.socket.now + operation.duration);
    this.socket.holdCore(true);
  }

  private finish(): void {
    const { operation, socket, cr } = this;
    if (operation) socket.memory.burn(FLASH_START + operation.offset, operation.result);
    this.operation = undefined;
    this.done.set(Infinity);
    cr.STRT = 0;
    socket.holdCore(false);
    this.setStatus(this.status | (cr.EOPIE * EOP));
  }

  private refuse(error: number): void {
    this.setStatus(this.status | error | (this.cr.ERRIE * OPERR));
  }

  private setStatus(status: number): void {
    this.status = status;
    this.socket.setInterrupt((status & ((this.cr.EOPIE * EOP) | (this.cr.ERRIE * OPERR))) !== 0);
  }
}
