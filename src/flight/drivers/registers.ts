import { NO_BYTES } from '../../core/bytes.js';
import { lookUp } from '../../core/errors.js';
import { Mutex } from '../../core/mutex.js';
import type { Outcome } from '../../core/refusal.js';
import type { Sequence } from '../../core/sequence.js';
import type { I2cBus } from '../../hal/ports.js';
import {
  bitsAt,
  isWithin,
  type MappedRegister,
  type Place,
  RegisterMap,
  settingOf,
  toSigned,
  withBitsAt,
} from '../../hal/register-map.js';
import type {
  ChipWiring,
  Measurement,
  NameIn,
  RegisterSpecs,
  RegisterTable,
  WritableIn,
} from '../../hal/registers.js';
import type { SpiBus } from '../../hal/spi.js';

type Words = ReadonlyMap<MappedRegister, number>;

/**
 * Drives any chip that has a table. It remembers nothing of the chip, so a chip that has been reset
 * or upset is still read at its true scale.
 *
 * @example
 * const imu = new RegisterDriver(mpu6000, { spi: board.spi, select: 0 });
 * yield* imu.write('sleep', 0);
 * const rate = yield* imu.measure('rateZ');
 */
export class RegisterDriver<Specs extends RegisterSpecs, Input extends string> {
  private readonly map: RegisterMap;
  private readonly inputs: ReadonlyMap<string, Measurement>;
  private readonly identities: readonly MappedRegister[];
  private readonly writers = new Mutex();
  private readonly flags = { read: 0, write: 0 };
  private readonly transfer: (write: Uint8Array, read: Uint8Array) => Sequence<string>;

  constructor(table: RegisterTable<Specs, Input>, wiring: ChipWiring<I2cBus, SpiBus>) {
    const map = (this.map = new RegisterMap(table));
    this.inputs = new Map(Object.entries(map.table.inputs));
    this.identities = map.registers.filter(({ access }) => access === 'identity');
    if ('i2c' in wiring) {
      const address = map.i2cAddress(wiring.address);
      this.transfer = (write, read) => wiring.i2c.transfer(address, write, read);
    } else {
      const device = { select: wiring.select, clockHz: map.spi.maxClockHz };
      this.flags = { read: map.spiFlag('readBit'), write: map.spiFlag('writeBit') };
      this.transfer = (write, read) => wiring.spi.transfer(device, write, read);
    }
  }

  /** A register or a field, unsigned. NaN if the transfer fails. */
  *read(name: NameIn<Specs>): Sequence<number> {
    const place = this.map.place(name);
    const word = (yield* this.load([place.register]))?.get(place.register);
    return word === undefined ? NaN : bitsAt(place, word);
  }

  /** For a field, the rest of its register is read first, and kept. */
  *write(name: WritableIn<Specs>, value: number): Sequence<Outcome> {
    const place = this.map.place(name);
    if (place.register.access !== 'write') return 'read-only';
    if (!isWithin(value, 2 ** place.width)) return 'bad-data';
    return yield* this.writers.hold(this.store(place, value));
  }

  /** Whether its identity registers read rightly. A chip that has none need only answer. */
  *identify(): Sequence<boolean> {
    const { identities, map } = this;
    const words = yield* this.load(identities.length > 0 ? identities : map.registers.slice(0, 1));
    return words !== undefined && identities.every((each) => words.get(each) === (each.reset ?? 0));
  }

  /** In the table's unit. NaN if the chip fails, is another chip, or is not converting this input. */
  *measure(input: Input): Sequence<number> {
    return (yield* this.measureAll([input]))[input];
  }

  /** Neighbouring registers are read in one burst, so they are of one conversion. */
  *measureAll<Name extends Input>(inputs: readonly Name[]): Sequence<Record<Name, number>> {
    const wanted = inputs.map((input) => [input, lookUp('input', input, this.inputs)] as const);
    const names = wanted.flatMap(([, { in: name, scale, when = {} }]) => [
      name,
      ...Object.keys(when),
      ...(typeof scale === 'number' ? [] : [scale.by]),
    ]);
    const words = yield* this.load(names.map((name) => this.map.place(name).register));
    // SPI has no acknowledgement: only its identity shows that the chip was there.
    const isSound = words && (this.identities.length === 0 || (yield* this.identify()));
    const entries = wanted.map(([input, each]) => [
      input,
      isSound ? this.scaled(each, words) : NaN,
    ]);
    return Object.fromEntries(entries) as Record<Name, number>;
  }

  private scaled(measurement: Measurement, words: Words): number {
    const { in: name, scale, offset = 0, isSigned = true, when = {} } = measurement;
    const valueOf = (field: string): number => {
      const place = this.map.place(field);
      return bitsAt(place, words.get(place.register) ?? 0);
    };
    if (Object.entries(when).some(([field, value]) => valueOf(field) !== value)) return NaN;
    const counts = isSigned ? toSigned(valueOf(name), this.map.place(name).width) : valueOf(name);
    return counts * settingOf(scale, valueOf) + offset;
  }

  private *store(place: Place, value: number): Sequence<Outcome> {
    const { register } = place;
    const isWhole = place.width === 8 * register.sizeBytes;
    const before = isWhole ? 0 : (yield* this.load([register]))?.get(register);
    if (before === undefined) return 'device-failed';
    const word = withBitsAt(place, before, value);
    const bytes = Array.from({ length: register.sizeBytes }, (_, index) =>
      bitsAt(this.map.bytePlace(register, index), word),
    );
    const command = Uint8Array.of(register.address | this.flags.write, ...bytes);
    return (yield* this.transfer(command, NO_BYTES)) === 'ok' ? undefined : 'device-failed';
  }

  private *load(registers: readonly MappedRegister[]): Sequence<Words | undefined> {
    const words = new Map<MappedRegister, number>();
    for (const { address, sizeBytes, members } of this.burstsOf(registers)) {
      const bytes = new Uint8Array(sizeBytes);
      const status = yield* this.transfer(Uint8Array.of(address | this.flags.read), bytes);
      if (status !== 'ok') return undefined;
      let at = 0;
      for (const register of members) {
        let word = 0;
        for (let index = 0; index < register.sizeBytes; index++)
          word = withBitsAt(this.map.bytePlace(register, index), word, bytes[at++] ?? 0);
        words.set(register, word);
      }
    }
    return words;
  }

  /** No burst passes over a register that was not asked for, since reading may clear it. */
  private burstsOf(registers: readonly MappedRegister[]): Burst[] {
    const { table, registerBytes } = this.map;
    const bursts: Burst[] = [];
    for (const register of [...new Set(registers)].sort((a, b) => a.address - b.address)) {
      const { address, sizeBytes } = register;
      const last = table.autoIncrement === false ? undefined : bursts.at(-1);
      if (last && last.address + last.sizeBytes / registerBytes === address) {
        last.members.push(register);
        last.sizeBytes += sizeBytes;
      } else bursts.push({ address, sizeBytes, members: [register] });
    }
    return bursts;
  }
}

interface Burst {
  readonly address: number;
  sizeBytes: number;
  readonly members: MappedRegister[];
}
