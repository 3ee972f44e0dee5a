import type { Microseconds } from '../../core/time.js';
import {
  bitsAt,
  type MappedRegister,
  type RegisterMap,
  settingOf,
  withBitsAt,
} from '../../hal/register-map.js';
import type { Measurement, RegisterValues } from '../../hal/registers.js';
import { type Timeline, Timer } from '../../core/timeline.js';

/** One measurement, and what the chip's converter would make of it now. */
export interface Channel {
  readonly measurement: Measurement;
  sense(): number;
}

/** What a chip's registers hold, and how conversions, reads and writes change that. */
export class RegisterFile {
  readonly values: RegisterValues = {};
  private readonly words = new Map<MappedRegister, number>();
  /** A single conversion must see the inputs as they are when it ends, not when it is read. */
  private readonly oneShot = new Timer(() => this.catchUp());
  private convertsAt: Microseconds = Infinity;

  constructor(
    private readonly map: RegisterMap,
    private readonly timeline: Timeline,
    private readonly channels: readonly Channel[],
  ) {
    for (const [name, place] of map.places) {
      const { register } = place;
      Object.defineProperty(this.values, name, {
        get: () => bitsAt(place, this.word(register)),
        set: (value: number) =>
          this.words.set(register, withBitsAt(place, this.word(register), value)),
      });
    }
  }

  get isAsleep(): boolean {
    return this.convertsAt === Infinity;
  }

  word(register: MappedRegister): number {
    return this.words.get(register) ?? register.reset ?? 0;
  }

  reset(delay: Microseconds = 0): void {
    this.words.clear();
    this.beginConversion(delay);
  }

  write(register: MappedRegister, word: number): void {
    const { table } = this.map;
    const { access, writeMask = ~0 } = register;
    if (access !== 'write') return;
    this.words.set(register, ((this.word(register) & ~writeMask) | (word & writeMask)) >>> 0);
    table.afterWrite?.(this.values, register.name);
    this.obey(register);
  }

  /** An SEU. The chip acts on the bit as if it had been written. */
  flip(register: MappedRegister, bit: number): void {
    this.catchUp();
    this.words.set(register, (this.word(register) ^ (1 << bit)) >>> 0);
    this.obey(register);
  }

  /** Conversions cost nothing until someone looks: the latest is made up for then. */
  catchUp(): void {
    const { values } = this;
    const { table } = this.map;
    const late = this.timeline.now - this.convertsAt;
    if (late < 0) return;
    for (const channel of this.channels) this.convert(channel);
    table.afterConversion?.(values);
    const period = table.isOneShot?.(values) === true ? Infinity : this.conversionTime;
    if (period > 0) this.convertsAt = this.timeline.now - (late % period) + period;
  }

  private get conversionTime(): Microseconds {
    return this.map.table.conversionTime?.(this.values) ?? 0;
  }

  private obey({ restartsConversion }: MappedRegister): void {
    const { softReset } = this.map.table;
    if (softReset !== undefined && this.values[softReset] !== 0) this.reset();
    else if (restartsConversion === true || this.hasChangedMode) this.beginConversion(0);
  }

  /** A chip that has finished its one shot waits to be told again. */
  private get hasChangedMode(): boolean {
    if (this.conversionTime === Infinity) return !this.isAsleep;
    return this.isAsleep && this.map.table.isOneShot?.(this.values) !== true;
  }

  private beginConversion(delay: Microseconds): void {
    const { timeline } = this;
    this.convertsAt = timeline.now + delay + Math.ceil(this.conversionTime);
    const isOneShot = this.map.table.isOneShot?.(this.values) === true;
    timeline.set(this.oneShot, isOneShot ? this.convertsAt : Infinity);
  }

  private convert(channel: Channel): void {
    const { values } = this;
    const { measurement } = channel;
    const { scale, offset = 0, isSigned = true, mostCounts = Infinity, when = {} } = measurement;
    if (Object.entries(when).some(([name, value]) => values[name] !== value)) return;
    const valueOf = (name: string): number => values[name] ?? 0;
    const range = 2 ** this.map.place(measurement.in).width;
    const [least, most] = isSigned ? [-range / 2, range / 2 - 1] : [0, range - 1];
    const limit = settingOf(mostCounts, valueOf);
    const counts = Math.round((channel.sense() - offset) / settingOf(scale, valueOf));
    values[measurement.in] = Math.max(least, -limit, Math.min(most, limit, counts));
  }
}
