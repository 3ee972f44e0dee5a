import type { Microseconds } from '../core/time.js';

/** One bit, or the highest and the lowest of a run. Bit 0 is the least significant. */
export type Bits = number | readonly [high: number, low: number];

export interface RegisterSpec {
  readonly address: number;
  /** The table's `registerBytes` unless given. A wider one takes the next addresses too. */
  readonly sizeBytes?: number;
  /** 0 unless given. */
  readonly reset?: number;
  /** `read` unless given. An `identity` always reads as its reset value. */
  readonly access?: 'read' | 'write' | 'identity';
  /** The bits that a write changes, if not all. The others keep their value. */
  readonly writeMask?: number;
  /** Their names are the chip's own: no two registers may share one. */
  readonly fields?: Readonly<Record<string, Bits>>;
  /** A write abandons the conversion under way, and begins another. */
  readonly restartsConversion?: boolean;
}

export type RegisterSpecs = Readonly<Record<string, RegisterSpec>>;

type FieldsOf<Spec> = Spec extends { readonly fields: infer Fields }
  ? keyof Fields & string
  : never;

/** The name of a register, or of a field. */
export type NameIn<Specs extends RegisterSpecs> =
  (keyof Specs & string) | FieldsOf<Specs[keyof Specs]>;

export type WritableIn<Specs extends RegisterSpecs> = {
  [Name in keyof Specs & string]: Specs[Name] extends { readonly access: 'write' }
    ? Name | FieldsOf<Specs[Name]>
    : never;
}[keyof Specs & string];

/** A number, or one for each value of a field. */
export type Setting<Name extends string = string> =
  number | { readonly by: Name; readonly values: readonly number[] };

/** How a true quantity shows in a register: it is `counts * scale + offset`. */
export interface Measurement<Name extends string = string> {
  /** A register or a field. */
  readonly in: Name;
  readonly unit: string;
  readonly scale: Setting<Name>;
  readonly offset?: number;
  /** Two's complement, unless this is false. */
  readonly isSigned?: boolean;
  /** Where it clips on both sides, if that is before its bits run out. */
  readonly mostCounts?: Setting<Name>;
  /** The standard deviation, in its unit. */
  readonly noise?: number;
  /** It is converted only while these fields have these values. */
  readonly when?: Readonly<Partial<Record<Name, number>>>;
}

/** Every register and field as an unsigned number. A hook may assign to them. */
export type RegisterValues<Name extends string = string> = Record<Name, number>;

/** What the chip does beyond holding values. Only the simulator runs these. */
interface Behaviour<Name extends string> {
  /** Infinity while it converts nothing. Without this, each transfer finds a fresh reading. */
  conversionTime?(values: Readonly<RegisterValues<Name>>): Microseconds;
  /** Whether it stops after one conversion. */
  isOneShot?(values: Readonly<RegisterValues<Name>>): boolean;
  afterConversion?(values: RegisterValues<Name>): void;
  afterRead?(values: RegisterValues<Name>, register: Name): void;
  afterWrite?(values: RegisterValues<Name>, register: Name): void;
}

/** A chip as its data sheet gives it. The simulated chip and the flight driver both follow it. */
export interface RegisterTable<
  Specs extends RegisterSpecs = RegisterSpecs,
  Input extends string = string,
> extends Behaviour<NameIn<Specs>> {
  readonly about: string;
  readonly i2cAddress?: number;
  /** The first byte of a transfer is the address, with `readBit` or `writeBit` set in it. */
  readonly spi?: {
    readonly readBit?: number;
    readonly writeBit?: number;
    readonly maxClockHz: number;
    /** For reading the registers whose access is `read`, if that may go faster. */
    readonly maxDataClockHz?: number;
  };
  readonly idleWatts: number;
  /** While it converts nothing. */
  readonly sleepWatts?: number;
  /** From power-up until it answers. */
  readonly startUpTime?: Microseconds;
  /** How many bytes one address holds: 1 unless given. */
  readonly registerBytes?: number;
  /** `big` unless given. */
  readonly byteOrder?: 'big' | 'little';
  /** Whether a transfer goes on to the next address. It does unless this is false. */
  readonly autoIncrement?: boolean;
  readonly registers: Specs;
  /** Setting this field puts every register back to its reset value. */
  readonly softReset?: NoInfer<NameIn<Specs>>;
  readonly inputs: Readonly<Record<Input, Measurement<NoInfer<NameIn<Specs>>>>>;
}

/** Where a chip hangs. Flight code gives ports, and the simulator lines. */
export type ChipWiring<I2c, Spi> =
  { readonly i2c: I2c; readonly address?: number } | { readonly spi: Spi; readonly select: number };
