import type { Microseconds } from '../../core/time.js';
import { ERASED } from '../../hal/memory.js';
import {
  NOR_ADDRESS_BYTES,
  NOR_STATUS,
  type NorCommand,
  type NorFlashTable,
} from '../../hal/nor-flash.js';
import { IDLE_BYTE, shiftingTarget, type SpiShifter } from '../buses/spi-target.js';
import type { SpiLines } from '../buses/spi.js';
import type { Supply } from '../power/supply.js';
import type { Timer } from '../../core/timeline.js';
import type { World } from '../world.js';
import type { Operation } from './cells.js';
import { MemoryChip } from './chip.js';
import { norFlash } from './models.js';
import { NorStatus } from './nor-status.js';

export interface NorFlashChipOptions {
  readonly name: string;
  readonly table: NorFlashTable;
  readonly spi: SpiLines;
  readonly select: number;
  readonly supply: Supply;
}

/** One transfer, from its opcode on. */
interface Instruction {
  readonly command: NorCommand;
  /** The first bytes after the opcode. */
  readonly head: number[];
  /** How many bytes have followed the opcode. */
  count: number;
}

interface Work {
  readonly operations: readonly Operation[];
  readonly begunAt: Microseconds;
  readonly timer: Timer;
}

const HEARD_WHILE_BUSY: readonly NorCommand['does'][] = ['read-status', 'enable-reset', 'reset'];

/**
 * A serial NOR flash, byte by byte. It goes on working through a reset of its node; a loss of its
 * own power, or its reset command, tears the program or erase under way.
 */
export class NorFlashChip extends MemoryChip implements SpiShifter {
  private readonly table: NorFlashTable;
  private readonly commands: ReadonlyMap<number, NorCommand>;
  private readonly status: NorStatus;
  private readonly page: Uint8Array;
  private instruction: Instruction | 'awaited' | undefined;
  /** Some commands count only straight after another. */
  private previous: NorCommand['does'] | undefined;
  private work: Work | undefined;
  private clockHz = 0;
  private isWriteEnabled = false;
  private isPoweredDown = false;
  private hearsAt: Microseconds = 0;
  private writesAt: Microseconds;

  constructor(world: World, { name, table, spi, select, supply }: NorFlashChipOptions) {
    const { about, sizeBytes, sectorBytes: blockBytes, pageBytes, endurance, watts } = table;
    const model = norFlash({ sizeBytes, blockBytes, pageBytes, endurance });
    super(world, { name, about, node: spi.part.name, model, supply });
    this.table = table;
    this.commands = new Map(table.commands.map((command) => [command.opcode, command]));
    this.status = new NorStatus(table.status);
    this.page = new Uint8Array(pageBytes);
    this.writesAt = world.now + table.writeDelay;
    world.memories.set(`${name}-status`, this.status.cells);
    spi.attach(select, shiftingTarget(this, table.maxClockHz), supply.powerLost);
    supply.addLoad(() => watts[this.work ? 'busy' : this.isPoweredDown ? 'poweredDown' : 'idle']);
    supply.powerGained.subscribe(() => (this.writesAt = world.now + table.writeDelay));
    supply.powerLost.subscribe(() => {
      this.abandon();
      this.status.losePower();
    });
  }

  select(clockHz: number): void {
    this.clockHz = clockHz;
    this.instruction = this.isWorking && this.world.now >= this.hearsAt ? 'awaited' : undefined;
  }

  shift(byte: number): number {
    const { instruction } = this;
    if (instruction === 'awaited') this.instruction = this.decode(byte);
    if (typeof instruction !== 'object') return IDLE_BYTE;
    const { command, head } = instruction;
    const index = instruction.count++;
    if (index < NOR_ADDRESS_BYTES) head.push(byte);
    else if (command.does === 'program') {
      // Past the end of the page it wraps, and later bytes take the place of earlier ones.
      this.page[(this.addressIn(head) + index - NOR_ADDRESS_BYTES) % this.page.length] = byte;
    }
    const isTooFast = this.clockHz > (command.maxClockHz ?? Infinity);
    return isTooFast ? this.random.below(256) : (this.answer(instruction, index) ?? IDLE_BYTE);
  }

  deselect(): void {
    const { instruction } = this;
    this.instruction = undefined;
    if (typeof instruction === 'object') this.execute(instruction);
    this.previous = typeof instruction === 'object' ? instruction.command.does : undefined;
  }

  private decode(opcode: number): Instruction | undefined {
    const command = this.commands.get(opcode);
    if (!command || (this.isPoweredDown && command.does !== 'wake')) return undefined;
    if (this.work && !HEARD_WHILE_BUSY.includes(command.does)) return undefined;
    if (command.does === 'program') this.page.fill(ERASED);
    return { command, head: [], count: 0 };
  }

  private addressIn(head: readonly number[]): number {
    return head.reduce((address, byte) => address * 256 + byte, 0) % this.table.sizeBytes;
  }

  /** What it sends as the `index`th byte after the opcode. */
  private answer({ command, head }: Instruction, index: number): number | undefined {
    const { jedecId, deviceId, sizeBytes } = this.table;
    const afterAddress = index - NOR_ADDRESS_BYTES;
    if (command.does === 'read-jedec-id') return jedecId[index];
    if (command.does === 'read-status') {
      const busy = this.work ? NOR_STATUS.busy : 0;
      const latch = this.isWriteEnabled ? NOR_STATUS.writeEnabled : 0;
      return ((this.status.value | busy | latch) >> (8 * command.register)) & 0xff;
    }
    if (afterAddress < 0) return undefined;
    if (command.does === 'wake') return deviceId;
    const address = this.addressIn(head) + afterAddress;
    if (command.does === 'read-device-id') return address % 2 === 0 ? jedecId[0] : deviceId;
    if (command.does !== 'read' || afterAddress < command.dummyBytes) return undefined;
    return this.cells.read((address - command.dummyBytes) % sizeBytes, 1)[0];
  }

  /** What changes the chip counts only if the select line rises after the right byte. */
  private execute({ command, head, count }: Instruction): void {
    const { now } = this.world;
    const { sizeBytes, pageBytes } = this.table;
    const startOf = (length: number): number => length * Math.floor(this.addressIn(head) / length);
    switch (command.does) {
      case 'enable-write':
        this.isWriteEnabled = now >= this.writesAt;
        break;
      case 'disable-write':
        this.isWriteEnabled = false;
        break;
      case 'write-status':
        if (count < 1 || count > command.mostBytes || this.status.isLocked) break;
        if (this.previous === 'enable-volatile-write')
          this.status.write(command.register, head, false);
        else this.begin([], command.time, () => this.status.write(command.register, head, true));
        break;
      case 'program':
        if (count > NOR_ADDRESS_BYTES)
          this.change(startOf(pageBytes), pageBytes, command.time, this.page);
        break;
      case 'erase':
        if (count === NOR_ADDRESS_BYTES)
          this.change(startOf(command.sizeBytes), command.sizeBytes, command.time);
        break;
      case 'erase-chip':
        if (count === 0) this.change(0, sizeBytes, command.time);
        break;
      case 'power-down':
        this.isPoweredDown = count === 0;
        break;
      case 'wake':
        if (this.isPoweredDown) this.hearsAt = now + command.time;
        this.isPoweredDown = false;
        break;
      case 'reset':
        if (this.previous !== 'enable-reset') break;
        this.abandon();
        this.status.reset();
        this.hearsAt = now + command.time;
        break;
      default:
    }
  }

  /** Programs one page, or without `bytes` erases whole sectors. */
  private change(start: number, sizeBytes: number, time: Microseconds, bytes?: Uint8Array): void {
    if (this.table.isProtected(this.status.value, start, sizeBytes)) return;
    const length = Math.min(sizeBytes, this.table.sectorBytes);
    const operations = Array.from({ length: sizeBytes / length }, (_, index) => ({
      offset: start + index * length,
      length,
      bytes,
    }));
    // The chip has no bit for a failure: a worn sector shows only when it is read back.
    this.begin(operations, time, () => operations.forEach((each) => this.cells.finish(each)));
  }

  private begin(operations: readonly Operation[], time: Microseconds, finish: () => void): void {
    if (!this.isWriteEnabled) return;
    const timer = this.world.timeline.after(time, () => {
      this.work = undefined;
      this.isWriteEnabled = false;
      if (this.isWorking) finish();
    });
    this.work = { operations, begunAt: this.world.now, timer };
  }

  private abandon(): void {
    const { work, world, cells } = this;
    this.work = this.instruction = this.previous = undefined;
    this.isWriteEnabled = this.isPoweredDown = false;
    if (!work) return;
    world.timeline.cancel(work.timer);
    const done = (world.now - work.begunAt) / (work.timer.at - work.begunAt);
    for (const operation of work.operations) {
      const isBlank = !cells.blocks.get(Math.floor(operation.offset / cells.model.blockBytes))
        ?.bytes;
      if (operation.bytes || !isBlank)
        cells.tear(operation, { done, pattern: 'scattered' }, this.random);
    }
  }
}
