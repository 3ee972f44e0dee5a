import { concatBytes, equalBytes, NO_BYTES } from '../../core/bytes.js';
import { InputError } from '../../core/errors.js';
import { Mutex } from '../../core/mutex.js';
import type { Outcome } from '../../core/refusal.js';
import type { Sequence } from '../../core/sequence.js';
import { checkRange, ERASED, type Geometry, piecesOf } from '../../hal/memory.js';
import {
  type BusyTimes,
  NOR_STATUS,
  type NorCommand,
  type NorFlashTable,
} from '../../hal/nor-flash.js';
import type { SpiBus, SpiDevice } from '../../hal/spi.js';

type Command<Does extends NorCommand['does']> = NorCommand & { readonly does: Does };

const POLLS_PER_TYPICAL_TIME = 4;
/** Linux's SPI driver takes no more than 4096 bytes at once, with the command. */
const MOST_READ_BYTES = 2048;

const addressed = (opcode: number, offset: number): Uint8Array =>
  Uint8Array.of(opcode, offset >> 16, offset >> 8, offset);

/**
 * A serial NOR flash, through nothing but its commands. Such a chip reports no failure, so all that
 * is programmed or erased is read back. An address outside the memory throws.
 */
export class NorFlashDriver implements Geometry {
  readonly sizeBytes: number;
  readonly blockBytes: number;
  readonly unitBytes = 1;
  readonly canOverwrite = false;
  private readonly bus: SpiBus;
  private readonly device: SpiDevice;
  private readonly sectorErase: Command<'erase'>;
  private readonly turns = new Mutex();

  constructor(
    private readonly table: NorFlashTable,
    wiring: { readonly spi: SpiBus; readonly select: number; readonly clockHz?: number },
  ) {
    this.sizeBytes = table.sizeBytes;
    this.blockBytes = table.sectorBytes;
    this.bus = wiring.spi;
    this.device = { select: wiring.select, clockHz: wiring.clockHz ?? table.maxClockHz };
    this.sectorErase = this.command('erase', ({ sizeBytes }) => sizeBytes === table.sectorBytes);
  }

  /** Whether it is there, at rest, and has the table's JEDEC id. */
  identify(): Sequence<boolean> {
    return this.turns.hold(this.awaken());
  }

  /** Nothing if the chip fails. */
  read(offset: number, length: number): Sequence<Uint8Array | undefined> {
    checkRange(this, offset, length);
    return this.turns.hold(this.whenAwake(this.load(offset, length), undefined));
  }

  /** Any length, at any offset; it goes page by page, upwards. */
  *program(offset: number, bytes: Uint8Array): Sequence<Outcome> {
    const command = this.command('program');
    checkRange(this, offset, bytes.length);
    for (const { done, length } of piecesOf(offset, bytes.length, this.table.pageBytes)) {
      const work = this.change(command, offset + done, bytes.subarray(done, done + length));
      const refusal = yield* this.turns.hold(this.whenAwake(work, 'device-failed'));
      if (refusal) return refusal;
    }
    return undefined;
  }

  /** Takes the number of a sector, not an offset. */
  erase(block: number): Sequence<Outcome> {
    const offset = block * this.blockBytes;
    checkRange(this, offset, this.blockBytes);
    return this.turns.hold(this.whenAwake(this.change(this.sectorErase, offset), 'device-failed'));
  }

  /** Whatever is asked next wakes it. */
  *powerDown(): Sequence {
    yield* this.turns.hold(this.ask(this.command('power-down').opcode));
  }

  private command<Does extends NorCommand['does']>(
    does: Does,
    fits: (command: Command<Does>) => boolean = () => true,
  ): Command<Does> {
    const command = this.all(does).find(fits);
    if (!command) throw new InputError(`${this.table.about}: its table has no command to ${does}`);
    return command;
  }

  private all<Does extends NorCommand['does']>(does: Does): Command<Does>[] {
    return this.table.commands.filter((command): command is Command<Does> => command.does === does);
  }

  private *ask(sent: number | Uint8Array, length = 0): Sequence<Uint8Array | undefined> {
    const write = typeof sent === 'number' ? Uint8Array.of(sent) : sent;
    const read = new Uint8Array(length);
    return (yield* this.bus.transfer(this.device, write, read)) === 'ok' ? read : undefined;
  }

  private *whenAwake<Result>(work: Sequence<Result>, failure: Result): Sequence<Result> {
    return (yield* this.awaken()) ? yield* work : failure;
  }

  /** An earlier boot may have left it powered down, or erasing. */
  private *awaken(): Sequence<boolean> {
    for (const { opcode, time } of this.all('wake')) {
      yield* this.ask(opcode);
      yield time;
    }
    return (yield* this.awaitRest(this.sectorErase)) && (yield* this.hasItsId());
  }

  private *hasItsId(): Sequence<boolean> {
    const { jedecId } = this.table;
    const id = yield* this.ask(this.command('read-jedec-id').opcode, jedecId.length);
    return id !== undefined && equalBytes(id, Uint8Array.from(jedecId));
  }

  private *readStatus(register: number): Sequence<number | undefined> {
    const { opcode } = this.command('read-status', (each) => each.register === register);
    return (yield* this.ask(opcode, 1))?.[0];
  }

  private *awaitRest({ time, mostTime }: BusyTimes): Sequence<boolean> {
    const pause = Math.ceil(time / POLLS_PER_TYPICAL_TIME);
    for (let waited = 0; ; waited += pause) {
      const status = yield* this.readStatus(0);
      if (status !== undefined && !(status & NOR_STATUS.busy)) return true;
      if (status === undefined || waited >= mostTime) return false;
      yield pause;
    }
  }

  private *load(offset: number, length: number): Sequence<Uint8Array | undefined> {
    const { opcode, dummyBytes } = this.command('read');
    const bytes = new Uint8Array(length);
    for (const piece of piecesOf(offset, length, MOST_READ_BYTES)) {
      const command = concatBytes([
        addressed(opcode, offset + piece.done),
        new Uint8Array(dummyBytes),
      ]);
      const read = yield* this.ask(command, piece.length);
      if (!read) return undefined;
      bytes.set(read, piece.done);
    }
    // A chip that has gone reads as an erased one does.
    return (yield* this.hasItsId()) ? bytes : undefined;
  }

  private *enableWrite(): Sequence<boolean> {
    yield* this.ask(this.command('enable-write').opcode);
    return (((yield* this.readStatus(0)) ?? 0) & NOR_STATUS.writeEnabled) !== 0;
  }

  /** A program of `bytes`, or without them an erase. */
  private *change(
    command: NorCommand & BusyTimes,
    offset: number,
    bytes?: Uint8Array,
  ): Sequence<Outcome> {
    const length = bytes?.length ?? this.blockBytes;
    let status = 0;
    for (const { register } of this.all('read-status'))
      status |= ((yield* this.readStatus(register)) ?? 0) << (8 * register);
    if (this.table.isProtected(status, offset, length)) return 'protected';
    if (!(yield* this.enableWrite())) {
      yield this.table.writeDelay;
      if (!(yield* this.enableWrite())) return 'device-failed';
    }
    yield* this.ask(concatBytes([addressed(command.opcode, offset), bytes ?? NO_BYTES]));
    if (!(yield* this.awaitRest(command))) return 'timeout';
    const stored = yield* this.load(offset, length);
    // A program only clears bits, so those that were clear before do not count against it.
    const isDone = stored?.every((byte, at) =>
      bytes ? !(byte & ~(bytes[at] ?? 0)) : byte === ERASED,
    );
    return isDone === true ? undefined : 'device-failed';
  }
}
