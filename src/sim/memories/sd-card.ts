import { recordOf } from '../../core/records.js';
import { type Microseconds, ms } from '../../core/time.js';
import { Timer } from '../../core/timeline.js';
import { ERASED } from '../../hal/memory.js';
import type { Lead } from '../lead.js';
import type { Life } from '../life.js';
import type { World } from '../world.js';
import type { Operation } from './cells.js';
import { MemoryChip, type MemoryChipOptions } from './chip.js';
import { formatFat } from './fat.js';
import { CID, csdOf, SCR, sdStatusOf, switchStatusOf } from './sd-registers.js';

export const SD_SIGNALS = ['ck', 'cmd', 'd0', 'd1', 'd2', 'd3'] as const;
/** From a command, or from one block, to the first bit of the next. */
export const ACCESS_TIME: Microseconds = 100;
const SECTOR_BYTES = 512;
/** From the first ACMD41. */
const START_TIME = ms(20);
const RCA = 0xb368;

const [IDLE, READY, IDENT, STBY, TRAN, DATA, RCV, PRG] = [0, 1, 2, 3, 4, 5, 6, 7];
const [APP_CMD, READY_FOR_DATA, ERROR, ILLEGAL_COMMAND] = [1 << 5, 1 << 8, 1 << 19, 1 << 22];
const [ERASE_SEQ_ERROR, OUT_OF_RANGE] = [1 << 28, 1 << 31];
const [VOLTAGES, HIGH_CAPACITY, POWERED_UP] = [0x00ff_8000, 1 << 30, 1 << 31];

/** 32 bits under a CRC, the OCR, which has none, or the 16 bytes of CID or CSD. */
export type SdResponse = number | { readonly ocr: number } | Uint8Array;

export interface SdCardOptions extends MemoryChipOptions {
  /** With it, the card starts with FAT32, and these folders in its root. Without it, erased. */
  readonly folders?: readonly string[];
}

/** An SDHC card on the SD bus. It ends a write by itself, so only a loss of power tears one. */
export class SdCard extends MemoryChip {
  /** How many data lines it uses. */
  lines = 1;
  private state = IDLE;
  /** Each is told once. */
  private errors = 0;
  private isAppCommand = false;
  private readyAt: Microseconds | undefined;
  /** The next to be sent or written, and how many may follow from there. */
  private sector = 0;
  private sectorsLeft = 0;
  /** Sent in place of a sector. */
  private register: Uint8Array | undefined;
  private toErase: { first?: number; last?: number } = {};
  private work: { operations: Operation[]; from: Microseconds; to: Microseconds } | undefined;
  private readonly workEnd = new Timer(() => this.endWork());

  constructor(
    world: World,
    private readonly options: SdCardOptions,
  ) {
    super(world, options);
    if (options.folders) formatFat(this.cells, options.folders);
    options.supply?.powerLost.subscribe(() => this.losePower());
  }

  leads(life: Life): Record<(typeof SD_SIGNALS)[number], Lead> {
    const { node, supply } = this.options;
    life.ended.subscribe(() => {
      if (!supply && this.world.parts.get(node)?.options.isPowered?.() === false) this.losePower();
    });
    return recordOf(SD_SIGNALS, (signal) => ({ signal, end: this }));
  }

  /** Nothing if it does not answer. */
  command(index: number, argument: number): SdResponse | undefined {
    if (!this.isWorking) this.losePower();
    else if (index === 0) this.goIdle();
    else return this.answer(index, argument);
    return undefined;
  }

  /** The block that it sends next, if any. */
  send(): Uint8Array | undefined {
    if (!this.isWorking || this.state !== DATA) return undefined;
    const { register } = this;
    if (register) {
      this.state = TRAN;
      return register;
    }
    const offset = this.advance();
    return offset === undefined ? undefined : this.cells.read(offset, SECTOR_BYTES);
  }

  /** How long it is then busy. Nothing if it does not take the block. */
  receive(bytes: Uint8Array): Microseconds | undefined {
    if (!this.isWorking || this.state !== RCV || this.work) return undefined;
    const { length } = bytes;
    const offset = length === SECTOR_BYTES ? this.advance() : undefined;
    if (offset === undefined) return undefined;
    const { programTime, byteTime } = this.cells.model;
    const duration = Math.ceil(programTime + length * byteTime);
    this.beginWork([{ offset, length, bytes }], duration);
    return duration;
  }

  private answer(index: number, argument: number): SdResponse | undefined {
    const { isAppCommand } = this;
    const state = this.work && this.state === TRAN ? PRG : this.state;
    this.isAppCommand = false;
    if (state < STBY) return this.identify(index, argument, isAppCommand);
    const isAddressed = argument >>> 16 === RCA;
    if (index === 7) this.state = isAddressed ? TRAN : STBY;
    if ([7, 9, 10, 13, 55].includes(index) && !isAddressed && !isAppCommand) return undefined;
    if (state === STBY && (index === 9 || index === 10))
      return index === 9 ? csdOf(this.cells.model.sizeBytes) : CID;
    if (state === STBY && index === 3) return this.publishAddress();
    if (index === 55) this.isAppCommand = true;
    else if (index === 12 && (state === DATA || state === RCV)) this.state = TRAN;
    else if (state === TRAN && isAppCommand && this.obeyAppCommand(index, argument))
      return this.tellStatus(state) | APP_CMD;
    else if (index !== 7 && index !== 13 && !(state === TRAN && this.obey(index, argument >>> 0)))
      return void (this.errors |= ILLEGAL_COMMAND);
    return this.tellStatus(state);
  }

  private identify(index: number, argument: number, isAppCommand: boolean): SdResponse | undefined {
    const { state, world } = this;
    if (state === IDLE && index === 8) return argument >> 8 === 1 ? argument : undefined;
    if (state === IDLE && index === 55) {
      this.isAppCommand = true;
      return this.tellStatus(state);
    }
    if (state === IDLE && index === 41 && isAppCommand) {
      // It stays busy for a host that does not know of high capacity.
      if (argument & VOLTAGES && argument & HIGH_CAPACITY) this.readyAt ??= world.now + START_TIME;
      if (world.now < (this.readyAt ?? Infinity)) return { ocr: VOLTAGES };
      this.state = READY;
      return { ocr: VOLTAGES | HIGH_CAPACITY | POWERED_UP };
    }
    if (state === READY && index === 2) {
      this.state = IDENT;
      return CID;
    }
    return state === IDENT && index === 3 ? this.publishAddress() : undefined;
  }

  private publishAddress(): number {
    const { state } = this;
    this.state = STBY;
    return (RCA << 16) | (state << 9) | READY_FOR_DATA;
  }

  /** In the state of transfer. False for a command that it does not know. */
  private obey(index: number, argument: number): boolean {
    if (index === 6) this.offer(switchStatusOf(argument));
    else if (index === 17 || index === 18) this.begin(DATA, argument, index === 17 ? 1 : Infinity);
    else if (index === 24 || index === 25) this.begin(RCV, argument, index === 24 ? 1 : Infinity);
    else if (index === 32) this.toErase = this.has(argument) ? { first: argument } : {};
    else if (index === 33) this.toErase.last = this.has(argument) ? argument : undefined;
    else if (index === 38) this.erase();
    // CMD16 sets a length of block, which such a card ignores.
    else return index === 16;
    return true;
  }

  private obeyAppCommand(index: number, argument: number): boolean {
    if (index === 6) this.lines = (argument & 3) === 2 ? 4 : 1;
    else if (index === 13) this.offer(sdStatusOf(this.lines));
    else if (index === 51) this.offer(SCR);
    // A hint of how much will be written, and a pull-up.
    else return index === 23 || index === 42;
    return true;
  }

  private tellStatus(state: number): number {
    const { errors } = this;
    this.errors = 0;
    return (
      errors | (state << 9) | (this.work ? 0 : READY_FOR_DATA) | (this.isAppCommand ? APP_CMD : 0)
    );
  }

  private has(sector: number): boolean {
    const isInside = sector * SECTOR_BYTES < this.cells.model.sizeBytes;
    if (!isInside) this.errors |= OUT_OF_RANGE;
    return isInside;
  }

  private offer(register: Uint8Array): void {
    [this.state, this.register] = [DATA, register];
  }

  private begin(state: number, sector: number, count: number): void {
    if (!this.has(sector)) return;
    [this.state, this.sector, this.sectorsLeft, this.register] = [state, sector, count, undefined];
  }

  /** The offset of the sector whose turn it is. */
  private advance(): number | undefined {
    if (!this.has(this.sector)) return undefined;
    if (--this.sectorsLeft === 0) this.state = TRAN;
    return SECTOR_BYTES * this.sector++;
  }

  private erase(): void {
    const { first = Infinity, last = -1 } = this.toErase;
    const { blocks, model } = this.cells;
    this.toErase = {};
    if (first > last) {
      this.errors |= ERASE_SEQ_ERROR;
      return;
    }
    // Blocks that were never touched are erased already.
    const operations = [...blocks.keys()].flatMap((block): Operation[] => {
      const offset = Math.max(first * SECTOR_BYTES, block * model.blockBytes);
      const length = Math.min((last + 1) * SECTOR_BYTES, (block + 1) * model.blockBytes) - offset;
      if (length === model.blockBytes) return [{ offset, length }];
      return length > 0 ? [{ offset, length, bytes: new Uint8Array(length).fill(ERASED) }] : [];
    });
    this.beginWork(operations, model.eraseTime);
  }

  private beginWork(operations: Operation[], duration: Microseconds): void {
    const { now, timeline } = this.world;
    this.work = { operations, from: now, to: now + duration };
    timeline.set(this.workEnd, this.work.to);
  }

  private endWork(): void {
    for (const operation of this.work?.operations ?? [])
      if (!this.isWorking || !this.cells.finish(operation)) this.errors |= ERROR;
    this.work = undefined;
  }

  private goIdle(): void {
    [this.state, this.lines, this.errors, this.isAppCommand] = [IDLE, 1, 0, false];
    [this.readyAt, this.toErase] = [undefined, {}];
  }

  private losePower(): void {
    const { work, world, cells, random } = this;
    this.goIdle();
    if (!work) return;
    this.work = undefined;
    world.timeline.cancel(this.workEnd);
    const done = (world.now - work.from) / (work.to - work.from);
    for (const operation of work.operations)
      cells.tear(operation, { done, pattern: 'front' }, random);
  }
}
