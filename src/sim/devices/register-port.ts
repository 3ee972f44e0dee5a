import type { Random } from '../../core/random.js';
import { bitsAt, type Place, type RegisterMap, withBitsAt } from '../../hal/register-map.js';
import type { I2cTarget } from '../buses/i2c.js';
import { IDLE_BYTE, type SpiShifter } from '../buses/spi-target.js';
import type { Part } from '../part.js';
import type { RegisterFile } from './register-file.js';

interface PortHooks {
  readonly part: Part;
  readonly random: Random;
  isAnswering(): boolean;
  hasWrongId(): boolean;
}

/** A chip's serial interface: a pointer that bytes move along, from either kind of bus. */
export class RegisterPort implements I2cTarget, SpiShifter {
  readonly part: Part;
  private pointer = 0;
  /** How many bytes of the address under the pointer have passed. */
  private passed = 0;
  /** An address is written whole, or not at all. */
  private pending = 0;
  private spiState: 'ignoring' | 'address' | 'reading' | 'writing' = 'ignoring';
  private clockHz = 0;

  constructor(
    private readonly map: RegisterMap,
    private readonly file: RegisterFile,
    private readonly hooks: PortHooks,
  ) {
    this.part = hooks.part;
  }

  reset(): void {
    this.point(0);
    this.deselect();
  }

  acknowledges(): boolean {
    return this.hooks.isAnswering();
  }

  write(bytes: Uint8Array): void {
    this.file.catchUp();
    this.point(bytes[0] ?? 0);
    for (const byte of bytes.subarray(1)) this.store(byte);
  }

  /** All bytes are of one conversion. The pointer moves only as they are taken. */
  read(into: Uint8Array): void {
    const { pointer } = this;
    this.file.catchUp();
    this.point(pointer);
    for (let index = 0; index < into.length; index++) {
      into[index] = this.peek();
      this.advance();
    }
    this.point(pointer);
  }

  taken(count: number): void {
    const { map, file } = this;
    for (let index = 0; index < count; index++) {
      const register = map.at(this.pointer);
      if (register && this.passed === 0) map.table.afterRead?.(file.values, register.name);
      this.advance();
    }
  }

  select(clockHz: number): void {
    this.clockHz = clockHz;
    this.spiState = this.hooks.isAnswering() ? 'address' : 'ignoring';
    if (this.spiState === 'address') this.file.catchUp();
  }

  shift(byte: number): number {
    const { map } = this;
    const isTooFast = this.clockHz > map.spi.maxClockHz;
    if (this.spiState === 'reading') {
      const isData = (map.at(this.pointer)?.access ?? 'read') === 'read';
      const sent = isTooFast && !isData ? this.hooks.random.below(256) : this.peek();
      this.taken(1);
      return sent;
    }
    if (this.spiState === 'address') {
      this.point(byte & ~map.spiFlags);
      this.spiState = (byte & map.spiFlags) === map.spiFlag('readBit') ? 'reading' : 'writing';
    } else if (this.spiState === 'writing' && !isTooFast) this.store(byte);
    return IDLE_BYTE;
  }

  deselect(): void {
    this.spiState = 'ignoring';
  }

  private point(address: number): void {
    this.pointer = address;
    this.passed = 0;
  }

  private advance(): void {
    const { registerBytes, table } = this.map;
    if (++this.passed < registerBytes) return;
    this.point(table.autoIncrement === false ? this.pointer : (this.pointer + 1) & 0xff);
  }

  private get place(): Place | undefined {
    const { map, pointer, passed } = this;
    const register = map.at(pointer);
    return (
      register && map.bytePlace(register, (pointer - register.address) * map.registerBytes + passed)
    );
  }

  private peek(): number {
    const { place } = this;
    if (!place) return 0;
    const word = this.file.word(place.register);
    const isWrong = place.register.access === 'identity' && this.hooks.hasWrongId();
    return bitsAt(place, isWrong ? ~word : word);
  }

  private store(byte: number): void {
    const { place, passed, file } = this;
    this.advance();
    if (!place) return;
    this.pending = withBitsAt(place, passed === 0 ? file.word(place.register) : this.pending, byte);
    if (this.passed === 0) file.write(place.register, this.pending);
  }
}
