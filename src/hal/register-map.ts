import { InputError, lookUp, within } from '../core/errors.js';
import type {
  Measurement,
  RegisterSpec,
  RegisterSpecs,
  RegisterTable,
  Setting,
} from './registers.js';

const MOST_REGISTER_BYTES = 4;
const ADDRESSES = 256;

export interface MappedRegister extends RegisterSpec {
  readonly name: string;
  readonly sizeBytes: number;
}

/** The bits of a register that a name stands for. */
export interface Place {
  readonly register: MappedRegister;
  readonly low: number;
  readonly width: number;
}

export const bitsAt = ({ low, width }: Place, word: number): number => (word >>> low) % 2 ** width;

/** A negative value goes in as two's complement. */
export const withBitsAt = (place: Place, word: number, value: number): number =>
  word + (((value >>> 0) % 2 ** place.width) - bitsAt(place, word)) * 2 ** place.low;

export const toSigned = (value: number, width: number): number =>
  (value << (32 - width)) >> (32 - width);

export const settingOf = (setting: Setting, valueOf: (field: string) => number): number =>
  typeof setting === 'number' ? setting : (setting.values[valueOf(setting.by)] ?? NaN);

export const isWithin = (value: number, limit: number): boolean =>
  Number.isInteger(value) && value >= 0 && value < limit;

/** A table, checked and laid out by name and by address. */
export class RegisterMap {
  readonly registers: readonly MappedRegister[];
  readonly places = new Map<string, Place>();
  readonly registerBytes: number;
  private readonly byAddress = new Map<number, MappedRegister>();

  constructor(readonly table: RegisterTable) {
    const { registerBytes = 1, softReset } = table;
    this.registerBytes = registerBytes;
    this.registers = Object.entries(table.registers).map(([name, spec]) => ({
      ...spec,
      name,
      sizeBytes: spec.sizeBytes ?? registerBytes,
    }));
    within(table.about, () => {
      if (table.spi && this.spiFlags === 0) throw new InputError('spi needs readBit or writeBit');
      for (const register of this.registers) within(register.name, () => this.add(register));
      if (softReset !== undefined) within('softReset', () => this.exactly(softReset));
      for (const [input, measurement] of Object.entries(table.inputs))
        within(input, () => this.check(measurement));
    });
  }

  /** The bits of an SPI transfer's first byte that are no part of the address. */
  get spiFlags(): number {
    return this.spiFlag('readBit') | this.spiFlag('writeBit');
  }

  spiFlag(which: 'readBit' | 'writeBit'): number {
    const bit = this.table.spi?.[which];
    return bit === undefined ? 0 : 1 << bit;
  }

  /** The table's I²C address, unless another is given. */
  i2cAddress(address = this.table.i2cAddress): number {
    if (address === undefined) throw new InputError(`${this.table.about}: it needs an I²C address`);
    return address;
  }

  get spi(): NonNullable<RegisterTable['spi']> {
    const { spi, about } = this.table;
    if (!spi) throw new InputError(`${about}: its table has no SPI`);
    return spi;
  }

  place(name: string): Place {
    return lookUp('register or field', name, this.places);
  }

  at(address: number): MappedRegister | undefined {
    return this.byAddress.get(address);
  }

  /** Where in a register lies the byte that is `index`th on the wire. */
  bytePlace(register: MappedRegister, index: number): Place {
    const byte = this.table.byteOrder === 'little' ? index : register.sizeBytes - 1 - index;
    return { register, low: 8 * byte, width: 8 };
  }

  private add(register: MappedRegister): void {
    const { address, sizeBytes, reset = 0, fields = {} } = register;
    const [span, width] = [sizeBytes / this.registerBytes, 8 * sizeBytes];
    if (!isWithin(sizeBytes - 1, MOST_REGISTER_BYTES) || !Number.isInteger(span))
      throw new InputError(`its size must be 1 to 4 bytes, and a multiple of registerBytes`);
    if (span > 1 && this.table.autoIncrement === false)
      throw new InputError('it takes several addresses, which needs autoIncrement');
    if (!isWithin(reset, 2 ** width)) throw new InputError(`its reset value is over ${width} bits`);
    for (let at = address; at < address + span; at++) {
      const other = this.byAddress.get(at);
      if (other) throw new InputError(`${other.name} has address ${at} too`);
      if (!isWithin(at, ADDRESSES) || at & this.spiFlags)
        throw new InputError(`address ${at} does not fit the first byte of a transfer`);
      this.byAddress.set(at, register);
    }
    this.name(register.name, { register, low: 0, width });
    for (const [name, bits] of Object.entries(fields)) {
      const [high, low] = typeof bits === 'number' ? [bits, bits] : bits;
      if (!isWithin(high, width) || !isWithin(low, high + 1))
        throw new InputError(`${name} must be [high, low] within ${width} bits`);
      this.name(name, { register, low, width: high - low + 1 });
    }
  }

  private name(name: string, place: Place): void {
    if (this.places.has(name)) throw new InputError(`two registers or fields are named ${name}`);
    this.places.set(name, place);
  }

  private check(measurement: Measurement): void {
    const { scale, mostCounts = Infinity, when = {} } = measurement;
    for (const name of [measurement.in, ...Object.keys(when)]) this.exactly(name);
    for (const setting of [scale, mostCounts]) {
      const values = typeof setting === 'number' ? [setting] : setting.values;
      if (values.some((value) => !value))
        throw new InputError('a scale or limit is 0 or no number');
      if (typeof setting === 'number') continue;
      const count = 2 ** this.exactly(setting.by).width;
      if (values.length !== count) throw new InputError(`${setting.by} needs ${count} values`);
    }
  }

  /** People may type a name loosely, but a table may not. */
  private exactly(name: string): Place {
    const place = this.place(name);
    if (!this.places.has(name)) throw new InputError(`${name} is not spelt as it is declared`);
    return place;
  }
}

/**
 * Checks a chip's table, and keeps the names in it as types.
 *
 * @example
 * const tmp102 = defineRegisters({
 *   about: 'A thermometer',
 *   i2cAddress: 0x48,
 *   idleWatts: 30e-6,
 *   registerBytes: 2,
 *   registers: { result: { address: 0, fields: { counts: [15, 4] } } },
 *   inputs: { temperature: { in: 'counts', unit: '°C', scale: 0.0625 } },
 * });
 */
export function defineRegisters<const Specs extends RegisterSpecs, Input extends string>(
  table: RegisterTable<Specs, Input>,
): RegisterTable<Specs, Input> {
  new RegisterMap(table);
  return table;
}
